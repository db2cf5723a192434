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
      VISS_DATABASE_URL: postgres://viss@database/viss
      # Apart from the URL, so that it may have any character.
      PGPASSWORD: ${POSTGRES_PASSWORD:-viss}
      # Each of these is passed on if it is set, here or in docker/.env.
      RUST_LOG:
      VISS_ALLOW_ANONYMOUS:
      VISS_ALLOWED_ORIGINS:
      VISS_RATE_LIMIT:
      VISS_WORKERS:
      VISS_MAX_WAITING:
      VISS_MAX_QUEUE:
      VISS_MAX_BODY:
      VISS_MAX_RESULT:
      VISS_MAX_CONNECTIONS:
      VISS_MAX_LONG_POLLS:
      VISS_IDLE_TIMEOUT:
      VISS_TIMEOUT:
      VISS_JOB_TIMEOUT:
      VISS_RETENTION:
      VISS_DRAIN_TIMEOUT:
      VISS_LOG_FORMAT: ${VISS_LOG_FORMAT:-json}
      VISS_MAX_VARIABLES:
      VISS_MAX_OPERATIONS:
      VISS_MAX_DEGREE:
      VISS_MAX_AUGMENTED_SIZE:
      VISS_MAX_DIGITS:
      VISS_MAX_POINTS:
      VISS_MAX_PATHS:
      VISS_MAX_REGION_WORK:
    networks: [front, back]
    deploy:
      replicas: 2
      resources:
        limits:
          memory: ${VISS_MEMORY:-2g}
    depends_on:
      database:
        condition: service_healthy
    read_only: true
    # Longer than VISS_DRAIN_TIMEOUT.
    stop_grace_period: ${VISS_STOP_GRACE:-35s}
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
