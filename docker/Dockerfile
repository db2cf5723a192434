# Build from the top of the project: docker build -f docker/Dockerfile .
ARG BUILD_IMAGE=rust:1.95-bookworm
ARG RUNTIME_IMAGE=debian:bookworm-slim

FROM ${BUILD_IMAGE} AS build
WORKDIR /src
COPY . .
RUN cargo build --profile dist --locked && cp target/dist/viss /viss && rm -r target

FROM ${RUNTIME_IMAGE}
RUN useradd --uid 10001 --create-home --home-dir /data viss
COPY --from=build /viss /usr/local/bin/viss
USER 10001
# With no VISS_DATABASE_URL, the jobs are in /data/viss.db.
WORKDIR /data
VOLUME /data
# Large answers wait for their readers in TMPDIR.
ENV VISS_LISTEN=0.0.0.0:8080 VISS_LOG_FORMAT=json TMPDIR=/data
EXPOSE 8080
HEALTHCHECK --interval=5s --timeout=4s --start-period=20s CMD ["viss", "health"]
ENTRYPOINT ["viss"]
