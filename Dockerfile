FROM rust:1.95-slim-bookworm AS build
RUN apt-get update && apt-get install -y --no-install-recommends cmake g++ make
WORKDIR /src
COPY . .
RUN cargo build --release --locked --features ros2

FROM debian:bookworm-slim
RUN apt-get update && apt-get install -y --no-install-recommends curl libstdc++6 && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --home-dir /data --create-home intentd
COPY --from=build /src/target/release/intentd /usr/local/bin/intentd
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 7878
# Change this if the config listens on another port or uses TLS.
ENV HEALTH_URL=http://127.0.0.1:7878/healthz
HEALTHCHECK --interval=10s --timeout=3s CMD curl --fail --silent --insecure --noproxy '*' "$HEALTH_URL" || exit 1
ENTRYPOINT ["intentd"]
CMD ["run", "--config", "/data/intentd.toml"]
