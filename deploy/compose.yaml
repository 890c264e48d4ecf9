# Myrmex on one host: NATS, a coordinator and workers. See docs/deployment.md.

x-confined: &confined
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  stop_grace_period: 30s

services:
  nats:
    <<: *confined
    image: ${NATS_IMAGE:-nats:2.15.3-scratch}
    command: [--config, /etc/nats/server.conf]
    environment:
      SERVER_NAME: nats
      # NATS parses a variable as configuration, so a password needs quotes.
      COORDINATOR_PASSWORD: '"${COORDINATOR_PASSWORD:?see docs/deployment.md}"'
      WORKER_PASSWORD: '"${WORKER_PASSWORD:?see docs/deployment.md}"'
      CLIENT_PASSWORD: '"${CLIENT_PASSWORD:?see docs/deployment.md}"'
    volumes:
      - ./k8s/nats:/etc/nats:ro
      - nats:/data
    ports: ["127.0.0.1:${NATS_PORT:-4222}:4222"]

  coordinator:
    <<: *confined
    image: ${MYRMEX_IMAGE:-myrmex:dev}
    command: [coordinator, "--nats=nats://nats:4222", "--http=0.0.0.0:8080", --log-json]
    environment:
      MYRMEX_NATS_USER: coordinator
      MYRMEX_NATS_PASSWORD: ${COORDINATOR_PASSWORD}
      MYRMEX_HTTP_TOKEN: ${DASHBOARD_TOKEN:?see docs/deployment.md}
    ports: ["127.0.0.1:${DASHBOARD_PORT:-8080}:8080"]
    depends_on: [nats]

  worker:
    <<: *confined
    image: ${MYRMEX_IMAGE:-myrmex:dev}
    command: [worker, "--nats=nats://nats:4222", --log-json]
    environment:
      MYRMEX_NATS_USER: worker
      MYRMEX_NATS_PASSWORD: ${WORKER_PASSWORD}
    cpus: 2 # and so two slots
    mem_limit: 2g
    depends_on: [nats]

volumes:
  nats:
