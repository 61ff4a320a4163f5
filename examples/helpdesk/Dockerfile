FROM node:22-slim
USER node
WORKDIR /home/node
ENV NODE_ENV=production HOST=0.0.0.0

# The packages come first, so that a change of the code does not install them again.
COPY package.json package-lock.json front-command-*.tgz ./
RUN npm ci --omit=dev

COPY front.config.ts tsconfig.json ./
COPY locales locales
COPY migrations migrations
COPY public public
COPY src src
COPY views views

# A new volume takes its owner from this folder.
RUN mkdir data
VOLUME /home/node/data
EXPOSE 8080
CMD ["node_modules/.bin/front-command", "serve"]
