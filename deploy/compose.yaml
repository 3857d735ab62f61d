# Copy compose.env.example to .env in this folder, fill it in, and run: docker compose up --detach --build
name: travessia

x-travessia: &travessia
  image: travessia
  pull_policy: never
  restart: unless-stopped
  env_file: .env
  environment:
    DATABASE_URL: postgres://travessia:${POSTGRES_PASSWORD:?set it in .env}@database/travessia
    CELERY_BROKER_URL: redis://broker/0
    TRAVESSIA_URL: https://${DOMAIN:?set it in .env}
    TRAVESSIA_TRUSTED_PROXY: 172.30.80.2
  volumes: [data:/data]
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: [no-new-privileges:true]
  stop_grace_period: 1m
  depends_on:
    database: {condition: service_healthy}
    broker: {condition: service_started}

services:
  proxy:
    image: caddy:2
    restart: unless-stopped
    command: caddy reverse-proxy --from ${DOMAIN:?set it in .env} --to web:8000
    ports: ["80:80", "443:443"]
    volumes: [certificates:/data]
    networks:
      default: {ipv4_address: 172.30.80.2}

  web:
    <<: *travessia
    build: {context: .., dockerfile: deploy/Dockerfile}
    pull_policy: build
    command: serve --host 0.0.0.0 --no-worker
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://localhost:8000/healthz')"]
      start_period: 2m

  worker:
    <<: *travessia
    command: worker
    deploy: {replicas: 2}
    depends_on:
      web: {condition: service_healthy}

  database:
    image: postgis/postgis:15-3.5
    restart: unless-stopped
    environment:
      POSTGRES_USER: travessia
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: [database:/var/lib/postgresql/data]
    shm_size: 256m
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username travessia
      interval: 5s
      retries: 24

  broker:
    # A message only wakes a worker, so Redis keeps nothing on disk.
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""]

networks:
  default:
    ipam:
      # The proxy's address lies outside the range that is handed out.
      config: [{subnet: 172.30.80.0/24, ip_range: 172.30.80.128/25}]

volumes:
  certificates:
  data:
  database:
