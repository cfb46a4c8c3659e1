# A server and two workers on Redis. The App's credentials come from .env, which `cverify register` writes.
x-cverify: &cverify
  build: .
  env_file: .env
  environment:
    REDIS_URL: redis://redis:6379
  volumes:
    - data:/data
  depends_on:
    redis:
      condition: service_healthy
  restart: unless-stopped
  # Longer than the 25 seconds that running scans get to finish.
  stop_grace_period: 35s

services:
  server:
    <<: *cverify
    ports:
      - "127.0.0.1:3000:3000"

  worker:
    <<: *cverify
    command: worker
    deploy:
      replicas: 2

  redis:
    image: redis:7
    # The queue lives here, so every write goes to the disk and nothing is evicted.
    command: redis-server --appendonly yes --appendfsync always --maxmemory-policy noeviction
    volumes:
      - redis:/data
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s
    restart: unless-stopped

volumes:
  data:
  redis:
