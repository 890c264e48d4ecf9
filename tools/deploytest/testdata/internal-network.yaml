# Keeps the Compose test's containers to themselves.
networks:
  default:
    internal: true
services:
  nats: { dns: 127.0.0.1 }
  coordinator: { dns: 127.0.0.1 }
  worker: { dns: 127.0.0.1 }
