FROM node:20-bookworm-slim AS node

FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
# Node builds the dashboard, which the program embeds.
COPY --from=node /usr/local/bin/ /usr/local/bin/
COPY --from=node /usr/local/lib/node_modules/ /usr/local/lib/node_modules/
WORKDIR /source
COPY . .
RUN npm ci && dotnet publish src/Twin.Cli -c Release --use-current-runtime --no-self-contained -o /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
# A volume mounted here takes this owner.
RUN mkdir /data && chown "$APP_UID" /data
USER $APP_UID
WORKDIR /data
# The server takes its ports from its flags.
ENV ASPNETCORE_HTTP_PORTS="" PATH="/app:$PATH"
EXPOSE 50051 8080
ENTRYPOINT ["twin"]
# Beyond loopback the server needs a token: give TWIN_CONTROLLER_TOKEN.
CMD ["serve", "--host", "0.0.0.0"]
