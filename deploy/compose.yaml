# Three nodes and their Redis on one machine. See docs/deployment.md.
name: twin

x-node: &node
  build: ..
  command: [serve, --empty, --host, 0.0.0.0, --cluster, "redis://redis:6379", --advertise, auto]
  environment:
    TWIN_REDIS_PASSWORD: ${TWIN_REDIS_PASSWORD:?set it in deploy/.env}
    TWIN_CONTROLLER_TOKEN: ${TWIN_CONTROLLER_TOKEN:?set it in deploy/.env}
    TWIN_READER_TOKEN: ${TWIN_READER_TOKEN:?set it in deploy/.env}
  # A node takes 70% of this for real-time twins. Without it, each would count on the whole machine.
  cpus: ${TWIN_NODE_CPUS:-2}
  depends_on:
    redis:
      condition: service_healthy
  # A node that the others have declared dead exits, and rejoins by starting again.
  restart: unless-stopped
  # Time to hand its twins over.
  stop_grace_period: 30s

services:
  # Redis and the nodes' silo ports are not published.
  redis:
    image: redis:7-alpine
    command: [redis-server, --appendonly, "yes", --appendfsync, always, --requirepass, "${TWIN_REDIS_PASSWORD}"]
    environment:
      REDISCLI_AUTH: ${TWIN_REDIS_PASSWORD}
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 2s
      retries: 30
    volumes: ["twins:/data"]
    restart: unless-stopped
  node1:
    <<: *node
    ports: ["127.0.0.1:50051:50051", "127.0.0.1:8081:8080"]
  node2:
    <<: *node
    ports: ["127.0.0.1:50052:50051", "127.0.0.1:8082:8080"]
  node3:
    <<: *node
    ports: ["127.0.0.1:50053:50051", "127.0.0.1:8083:8080"]

volumes:
  twins:
