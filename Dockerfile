# Untested: this has never been built.
FROM node:20-bookworm AS build
WORKDIR /app
COPY . .
RUN npm ci && npm prune --omit=dev --ignore-scripts

FROM node:20-bookworm-slim
WORKDIR /app
COPY --from=build /app .
RUN install -d -o node -m 0700 /data
USER node
ENV XKAT_DATA=/data XKAT_HOST=0.0.0.0
VOLUME /data
EXPOSE 8080
ENTRYPOINT ["node", "dist/cli/main.js"]
CMD ["serve"]
