# The Kafka half of the local stack: one node in KRaft mode, run straight from its jars.
# shellcheck shell=bash disable=SC2154

# Listeners take consecutive ports in this order; the last four only in secure mode.
readonly KAFKA_LISTENERS=(PLAINTEXT CONTROLLER TLS MTLS PLAIN SCRAM)
readonly KAFKA_PORT_COUNT=${#KAFKA_LISTENERS[@]}

# Named after the pom, so that a change of version fetches afresh.
kafka_jars=$(realpath -m "${XDG_CACHE_HOME:-$HOME/.cache}/doria/kafka-$(sha256sum <"$here/pom.xml" | cut -c 1-12)")

kafka_ports() { seq "$kafka_port" $((kafka_port + (secure ? KAFKA_PORT_COUNT : 2) - 1)); }

kafka_fetch() {
    command -v java >/dev/null || fail "Kafka needs Java 17 or later; run deploy/install-packages stack"
    [[ ! -d $kafka_jars ]] || return 0
    command -v mvn >/dev/null || fail "fetching Kafka needs Maven; run deploy/install-packages stack"
    say "fetching Kafka with Maven into $kafka_jars"
    mkdir -p "$(dirname "$kafka_jars")"
    local partial
    partial=$(mktemp -d "$kafka_jars.XXXXXX")
    if ! mvn --batch-mode --quiet --strict-checksums --file "$here/pom.xml" dependency:copy-dependencies \
        -DoutputDirectory="$partial" -DmarkersDirectory="$partial" >"$kafka_jars.log" 2>&1; then
        rm -rf "$partial"
        fail "Maven could not fetch Kafka; the log is $kafka_jars.log"
    fi
    # Another stack may have got there first.
    mv -T "$partial" "$kafka_jars" 2>/dev/null || rm -rf "$partial"
}

kafka_properties() {
    local listeners='' port
    for port in $(kafka_ports); do
        listeners+=${listeners:+,}${KAFKA_LISTENERS[port - kafka_port]}://127.0.0.1:$port
    done
    cat <<END
process.roles=broker,controller
node.id=1
controller.quorum.voters=1@127.0.0.1:$((kafka_port + 1))
controller.listener.names=CONTROLLER
inter.broker.listener.name=PLAINTEXT
listeners=$listeners
advertised.listeners=$listeners
listener.security.protocol.map=PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,TLS:SSL,MTLS:SSL,PLAIN:SASL_SSL,SCRAM:SASL_SSL
log.dirs=kafka
auto.create.topics.enable=false
message.max.bytes=41943040
num.network.threads=2
num.io.threads=4
socket.send.buffer.bytes=-1
socket.receive.buffer.bytes=-1
log.cleaner.dedupe.buffer.size=16777216
group.initial.rebalance.delay.ms=0
offsets.topic.num.partitions=2
offsets.topic.replication.factor=1
transaction.state.log.num.partitions=2
transaction.state.log.replication.factor=1
transaction.state.log.min.isr=1
transaction.abort.timed.out.transaction.cleanup.interval.ms=1000
END
    ((secure)) || return 0
    cat <<END
ssl.keystore.type=PEM
ssl.keystore.location=tls/keystore.pem
ssl.truststore.type=PEM
ssl.truststore.location=tls/ca.pem
listener.name.mtls.ssl.client.auth=required
listener.name.plain.sasl.enabled.mechanisms=PLAIN
listener.name.plain.plain.sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required user_doria="$password";
listener.name.scram.sasl.enabled.mechanisms=SCRAM-SHA-256,SCRAM-SHA-512
listener.name.scram.scram-sha-256.sasl.jaas.config=org.apache.kafka.common.security.scram.ScramLoginModule required;
listener.name.scram.scram-sha-512.sasl.jaas.config=org.apache.kafka.common.security.scram.ScramLoginModule required;
END
}

kafka_format() {
    rm -rf kafka
    java -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -cp "$kafka_jars/*" kafka.tools.StorageTool format \
        --config kafka.properties --cluster-id "A$(head -c 15 /dev/urandom | basenc --base64url)A" \
        --add-scram "SCRAM-SHA-256=[name=doria,password=$password]" \
        --add-scram "SCRAM-SHA-512=[name=doria,password=$password]" >kafka.log 2>&1 ||
        fail_with_log "could not format Kafka's storage" "$folder/kafka.log"
}

kafka_start() {
    kafka_fetch
    ((!secure)) || cat tls/server.key tls/server.pem >tls/keystore.pem
    kafka_properties >kafka.properties
    [[ -f kafka/bootstrap.checkpoint ]] || kafka_format
    # On two cores a concurrent collector takes more from the workers than its short pauses return.
    # A small young generation whose survivors are copied only twice keeps a pause under 10 ms.
    detach kafka java -Xms512m -Xmx1g -Xmn48m -XX:MaxTenuringThreshold=1 -XX:+UseSerialGC \
        -XX:+ExitOnOutOfMemoryError -XX:+UseTransparentHugePages -XX:-UsePerfData \
        -Djava.net.preferIPv4Stack=true \
        -Dorg.slf4j.simpleLogger.defaultLogLevel=warn \
        -Dorg.slf4j.simpleLogger.log.kafka.server.KafkaRaftServer=info \
        -Dorg.slf4j.simpleLogger.showDateTime=true \
        -Dorg.slf4j.simpleLogger.dateTimeFormat="yyyy-MM-dd HH:mm:ss.SSS" \
        -cp "$kafka_jars/*" kafka.Kafka "$folder/kafka.properties"
}

kafka_is_ready() { grep -q 'Kafka Server started' kafka.log; }

kafka_ask_to_stop() { kill -TERM "$1"; }

kafka_environment() {
    local index
    export_line DORIA_BROKERS "127.0.0.1:$kafka_port"
    ((secure)) || return 0
    for ((index = 2; index < KAFKA_PORT_COUNT; index++)); do
        export_line "DORIA_STACK_${KAFKA_LISTENERS[index]}_BROKERS" "127.0.0.1:$((kafka_port + index))"
    done
}
