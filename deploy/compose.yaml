# A trial on one machine, with no authentication and one broker:
#   docker compose --file deploy/compose.yaml up --build --detach
name: doria

x-doria: &doria
  image: doria:local
  pull_policy: never
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment: &settings
    DORIA_BROKERS: kafka:9092
    DORIA_DATABASE_URL: postgresql://doria@postgres/doria
    DORIA_DATABASE_PASSWORD: trial

x-worker: &worker
  <<: *doria
  restart: unless-stopped
  stop_grace_period: 15s
  mem_limit: 512m
  depends_on:
    configure: {condition: service_completed_successfully}

services:
  kafka:
    image: apache/kafka:4.1.1
    ports: ["127.0.0.1:19092:19092"]
    volumes: ["kafka:/var/lib/kafka/data"]
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: INNER
      KAFKA_LISTENERS: INNER://:9092,CONTROLLER://:9093,HOST://:19092
      KAFKA_ADVERTISED_LISTENERS: INNER://kafka:9092,HOST://127.0.0.1:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INNER:PLAINTEXT,CONTROLLER:PLAINTEXT,HOST:PLAINTEXT
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_TRANSACTION_ABORT_TIMED_OUT_TRANSACTION_CLEANUP_INTERVAL_MS: 1000
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-cluster.sh, cluster-id, --bootstrap-server, "kafka:9092"]
      interval: 10s
      timeout: 20s
      retries: 12

  postgres:
    image: postgres:17
    volumes: ["postgres:/var/lib/postgresql/data"]
    environment: {POSTGRES_USER: doria, POSTGRES_PASSWORD: trial}
    healthcheck:
      # Over TCP: while it initialises, the image runs a temporary server on the socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, doria]
      interval: 2s
      retries: 30

  init:
    <<: *doria
    build: {context: .., dockerfile: deploy/Dockerfile}
    command: [init]
    depends_on:
      kafka: {condition: service_healthy}
      postgres: {condition: service_healthy}

  configure:
    <<: *doria
    command: [config, apply, "/usr/share/doria/packs/${DORIA_PACK:-starter}"]
    depends_on:
      init: {condition: service_completed_successfully}

  ingest: {<<: *worker, command: [worker, ingest]}
  rules: {<<: *worker, command: [worker, rules]}
  typology: {<<: *worker, command: [worker, typology]}
  tadp: {<<: *worker, command: [worker, tadp]}

  gateway:
    <<: *worker
    command: [worker, gateway]
    ports: ["127.0.0.1:3000:3000"]
    environment:
      <<: *settings
      DORIA_HTTP_LISTEN: 0.0.0.0:3000
      DORIA_HTTP_HOSTS: gateway
      DORIA_ALLOW_UNAUTHENTICATED: "true"

volumes:
  kafka:
  postgres:
