FROM node:22-slim AS build
WORKDIR /app

# The packages come first, so that a change of the code does not install them again.
COPY package.json package-lock.json front-command-*.tgz ./
RUN npm ci

COPY front.config.ts tsconfig.json ./
COPY locales locales
COPY public public
COPY src src
COPY views views
RUN npx front-command build && npm prune --omit=dev

FROM node:22-slim
USER node
WORKDIR /home/node
ENV NODE_ENV=production HOST=0.0.0.0
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY migrations migrations

# Only "npm run add-staff" needs these.
COPY package.json ./
COPY src src

# A new volume takes its owner from this folder.
RUN mkdir data
VOLUME /home/node/data
EXPOSE 8080
CMD ["node", "dist/server.js"]
