# Airside and its PostgreSQL. Settings come from .env: see docs/installing.md.
services:
  airside:
    build: .
    env_file: .env
    environment:
      NODE_ENV: production
      HOST: 0.0.0.0
      PORT: '3000'
      DATABASE_URL: postgres://airside:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/airside
      # Airside does not start without this or JWT_PRIVATE_KEY.
      JWT_SECRET: ${JWT_SECRET:-}
      AUTH_STRICT: ${AUTH_STRICT:-true}
    ports:
      - 127.0.0.1:3000:3000
    depends_on:
      postgres:
        condition: service_healthy
    # Longer than REQUEST_TIMEOUT, so that requests in flight can finish.
    stop_grace_period: 40s
    restart: unless-stopped

  postgres:
    image: postgres:18
    environment:
      POSTGRES_USER: airside
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
      POSTGRES_DB: airside
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=airside]
      interval: 2s
      retries: 30
    restart: unless-stopped

volumes:
  postgres:
