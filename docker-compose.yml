# `docker compose up` runs one server on port 8080.
# `docker compose --profile cluster up balancer` runs a cluster on port 8081. Its passwords are for this machine only.
x-replica: &replica
  profiles: [cluster]
  build: .
  environment:
    DPP_DATABASE_URL: postgres://dpp:local-only@postgres/dpp
    DPP_S3_ENDPOINT: http://s3:7070
    DPP_S3_BUCKET: dpp
    DPP_S3_ACCESS_KEY_ID: dpp
    DPP_S3_SECRET_ACCESS_KEY: local-only
    DPP_API_KEY: ${DPP_API_KEY:-}
    DPP_READ_KEY: ${DPP_READ_KEY:-}
    # Safe only while the balancer's port is published on loopback.
    DPP_ALLOW_NO_KEY: "true"
    DPP_CACHE_MB: ${DPP_CACHE_MB:-1024}
    DPP_DRAIN_DELAY_SECONDS: "3"
    # Only the balancer reaches a replica, from a private address.
    DPP_TRUST_PROXY: uniquelocal
  depends_on:
    postgres:
      condition: service_healthy
    s3:
      condition: service_healthy
  init: true
  stop_grace_period: 30s
  restart: unless-stopped

services:
  dpp-server:
    build: .
    ports:
      - "127.0.0.1:8080:8080"
    environment:
      DPP_API_KEY: ${DPP_API_KEY:-}
      DPP_READ_KEY: ${DPP_READ_KEY:-}
      # Safe only while the port above is published on loopback. Remove it before you open the port.
      DPP_ALLOW_NO_KEY: "true"
      DPP_CACHE_MB: ${DPP_CACHE_MB:-}
    volumes:
      - data:/data
    init: true
    stop_grace_period: 30s
    restart: unless-stopped

  replica-1: *replica
  replica-2: *replica

  balancer:
    profiles: [cluster]
    image: haproxy:3.2-alpine
    ports:
      - "127.0.0.1:8081:8080"
    volumes:
      - ./deploy/haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro
    depends_on: [replica-1, replica-2]
    restart: unless-stopped

  postgres:
    profiles: [cluster]
    image: postgres:17-alpine
    environment:
      POSTGRES_USER: dpp
      POSTGRES_PASSWORD: local-only
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=dpp]
      interval: 2s
      retries: 30
    restart: unless-stopped

  s3:
    profiles: [cluster]
    image: versity/versitygw:v1.8.0
    command: [posix, /buckets]
    environment:
      ROOT_ACCESS_KEY: dpp
      ROOT_SECRET_KEY: local-only
    # Each folder under /buckets is a bucket, so this mount also makes ours.
    volumes:
      - blobs:/buckets/dpp
    healthcheck:
      test: [CMD, nc, -z, 127.0.0.1, "7070"]
      interval: 2s
      retries: 30
    restart: unless-stopped

volumes:
  data:
  postgres:
  blobs:
