# PostgreSQL, two replicas and a proxy. See docs/operations.md.
services:
  database:
    image: ${POSTGRES_IMAGE:-postgres:17}
    environment:
      POSTGRES_USER: viss
      # The database is reachable only from the replicas.
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-viss}
    volumes:
      - jobs:/var/lib/postgresql/data
    networks: [back]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, viss]
      interval: 2s
      retries: 30
    restart: unless-stopped

  viss:
    build:
      context: ..
      dockerfile: docker/Dockerfile
      # Those that are not set keep the Dockerfile's defaults.
      args: [BUILD_IMAGE, RUNTIME_IMAGE]
    environment:
      VISS_API_KEYS: ${VISS_API_KEYS:?set VISS_API_KEYS, here or in docker/.env}
      VISS_DATABASE_URL: postgres://viss:${POSTGRES_PASSWORD:-viss}@database/viss
    networks: [front, back]
    deploy:
      replicas: 2
    depends_on:
      database:
        condition: service_healthy
    read_only: true
    # Longer than VISS_DRAIN_TIMEOUT.
    stop_grace_period: 30s
    restart: unless-stopped

  proxy:
    image: ${PROXY_IMAGE:-nginx:1.28}
    volumes:
      - ./nginx.conf:/etc/nginx/nginx.conf:ro
    ports:
      - ${VISS_PUBLISH:-127.0.0.1:8080}:8080
    networks: [front]
    depends_on:
      viss:
        condition: service_healthy
    restart: unless-stopped

networks:
  front:
  back:
    internal: true

volumes:
  jobs:
