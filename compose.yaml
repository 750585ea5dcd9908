# A desk behind your own TLS proxy. Its settings come from `.env`: see docs/operations/deployment.md.
x-desk: &desk
  build: .
  env_file: .env
  environment:
    ALLOWED_HOSTS: ${ALLOWED_HOSTS:?}
    BEHIND_TLS_PROXY: "1"
    DATABASE_URL: postgres://margindesk:${POSTGRES_PASSWORD:?}@postgres/margindesk
    REDIS_URL: redis://redis:6379/0
  volumes: ["home:/var/lib/margindesk"]
  restart: unless-stopped
  # Longer than MARGINDESK_CHUNK_SECONDS, so that a worker that is told to stop can finish its chunk.
  stop_grace_period: 200s
  depends_on:
    setup: {condition: service_completed_successfully}
    redis: {condition: service_started}

services:
  setup:
    <<: *desk
    command: margindesk setup
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}
      redis: {condition: service_started}
  web:
    <<: *desk
    ports: ["127.0.0.1:8000:8000"]
  worker:
    <<: *desk
    command: celery -A config worker
  beat:
    <<: *desk
    command: celery -A config beat
  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: margindesk
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username margindesk
      interval: 5s
      retries: 12
    restart: unless-stopped
  redis:
    image: redis:7
    restart: unless-stopped

volumes:
  database:
  home:
