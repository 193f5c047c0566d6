# A roadmlab lab: NATS, the orchestrator, and a worker for each domain.
#   docker compose up --wait
#   docker compose exec orchestrator orchestrator ctl show connections
#   docker compose down --volumes
# This file is generated: change compose.yaml.tmpl, then run 'go generate ./compose'.
name: roadmlab-two-domain

x-confined: &confined
  user: "65532:65532"
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  init: true # a kill fault has a worker kill itself, which process 1 cannot do

x-roadmlab: &roadmlab
  <<: *confined
  image: roadmlab
  pull_policy: never

x-health: &health
  interval: 2s
  timeout: 5s
  retries: 5
  start_period: 2m

x-worker: &worker
  <<: *roadmlab
  environment:
    ROADMLAB_NATS_TOKEN_FILE: /secrets/cluster/nats-token
    ROADMLAB_GOSSIP_KEY_FILE: /secrets/cluster/gossip-key
  volumes:
    - cluster-secrets:/secrets/cluster:ro
  tmpfs: ["/tmp:mode=1777,size=1m"]
  healthcheck:
    <<: *health
    test: [CMD, roadmlab-node, check, /tmp/alive]
  depends_on:
    nats: {condition: service_healthy}
  restart: unless-stopped

services:
  # Builds the image, and makes the secrets unless the volumes hold them already.
  secrets:
    <<: *roadmlab
    build: {context: .., dockerfile: compose/Dockerfile}
    command: [orchestrator, compose-secrets, /secrets]
    volumes:
      - nats-secrets:/secrets/nats
      - cluster-secrets:/secrets/cluster
      - api-secrets:/secrets/api
    network_mode: none
    restart: "no"

  nats:
    <<: *confined
    image: nats:2.15.3-alpine
    command: [nats-server, --config, /secrets/nats/nats.conf]
    volumes:
      - nats-secrets:/secrets/nats:ro
    healthcheck:
      <<: *health
      test: [CMD, wget, -q, --spider, "http://127.0.0.1:8222/healthz"]
    depends_on:
      secrets: {condition: service_completed_successfully}
    restart: unless-stopped

  orchestrator:
    <<: *roadmlab
    command:
      - orchestrator
      - up
      - two-domain
      - --listen=0.0.0.0:7070
      - --await=2
      - --placement=domain
      - --gossip=0.0.0.0:7946
      - --nats=tls://nats:4222
      - --nats-ca=/secrets/cluster/ca.pem
    environment:
      ROADMLAB_NATS_TOKEN_FILE: /secrets/cluster/nats-token
      ROADMLAB_GOSSIP_KEY_FILE: /secrets/cluster/gossip-key
      ROADMLAB_API_TOKEN_FILE: /secrets/api/token
    volumes:
      - cluster-secrets:/secrets/cluster:ro
      - api-secrets:/secrets/api:ro
    ports: ["127.0.0.1:${ROADMLAB_PORT:-7070}:7070"]
    healthcheck:
      <<: *health
      test: [CMD, orchestrator, ctl, wait, --timeout=3s]
    depends_on: # and so it stops first, while its nodes are still there to be checked
      worker-nsf: {condition: service_healthy}
      worker-arpa: {condition: service_healthy}
    restart: "no" # a lab lives in memory: to restart would be to start another unasked

  worker-nsf:
    <<: *worker
    command:
      - roadmlab-node
      - --name=worker-nsf
      - "--domain=nsf"
      - --health-file=/tmp/alive
      - --join=orchestrator:7946
      - --gossip=0.0.0.0:7946
      - --nats=tls://nats:4222
      - --nats-ca=/secrets/cluster/ca.pem

  worker-arpa:
    <<: *worker
    command:
      - roadmlab-node
      - --name=worker-arpa
      - "--domain=arpa"
      - --health-file=/tmp/alive
      - --join=orchestrator:7946
      - --gossip=0.0.0.0:7946
      - --nats=tls://nats:4222
      - --nats-ca=/secrets/cluster/ca.pem

volumes:
  nats-secrets:
  cluster-secrets:
  api-secrets:
