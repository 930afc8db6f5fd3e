ARG NODE_IMAGE=docker.io/library/node:20-bookworm-slim
ARG SDK_IMAGE=mcr.microsoft.com/dotnet/sdk:10.0
ARG RUNTIME_IMAGE=mcr.microsoft.com/dotnet/aspnet:10.0

FROM $NODE_IMAGE AS node

FROM $SDK_IMAGE AS build
# Node builds the dashboard, which the program embeds.
COPY --from=node /usr/local/bin/ /usr/local/bin/
COPY --from=node /usr/local/lib/node_modules/ /usr/local/lib/node_modules/
WORKDIR /source
COPY . .
RUN npm ci && dotnet publish src/Twin.Cli -c Release --use-current-runtime --no-self-contained \
    -p:RunAnalyzers=false -o /app

FROM $RUNTIME_IMAGE
COPY --from=build /app /app
# A volume mounted here takes this owner. The runtime's image sets APP_UID.
RUN mkdir /data && chown "$APP_UID" /data
USER $APP_UID
WORKDIR /data
# The server takes its ports from its flags.
ENV ASPNETCORE_HTTP_PORTS="" PATH="/app:$PATH"
EXPOSE 50051 8080
ENTRYPOINT ["twin"]
# Beyond loopback the server needs a token: give TWIN_CONTROLLER_TOKEN.
CMD ["serve", "--host", "0.0.0.0"]
