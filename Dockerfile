FROM node:24-bookworm-slim AS build
WORKDIR /build
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
# The image holds what the npm package holds. That is bundled, and needs no node_modules.
RUN npm run build && npm pack --ignore-scripts --silent && tar -xzf ha-recipes-*.tgz

FROM node:24-bookworm-slim
RUN apt-get update \
  && apt-get install --yes --no-install-recommends ca-certificates git gpg openssh-client \
  && rm -rf /var/lib/apt/lists/*
WORKDIR /opt/ha-recipes
COPY --from=build /build/package .
RUN mkdir bin && ln -s ../dist/cli.js bin/ha-recipes
ENV PATH=/opt/ha-recipes/bin:$PATH
ENV HA_RECIPES_DATA_DIR=/data
WORKDIR /config
# The add-on. Without the Supervisor, give the container a command such as `ha-recipes watch`.
CMD ["node", "/opt/ha-recipes/dist/addon.js"]
