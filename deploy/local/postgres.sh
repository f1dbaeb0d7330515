# The PostgreSQL half of the local stack.
# shellcheck shell=bash disable=SC2154

postgres_ports() { echo "$postgres_port"; }

# Debian keeps the server's programs off the PATH.
postgres_program() {
    local initdb
    initdb=$(command -v initdb || printf '%s\n' /usr/lib/postgresql/*/bin/initdb | sort -V | tail -n 1)
    [[ -x $initdb ]] || fail "PostgreSQL is not installed; run deploy/install-packages stack"
    echo "$(dirname "$(realpath "$initdb")")/$1"
}

# PostgreSQL refuses to run as root.
postgres_owner=$UID:$(id -g)
as_postgres_owner=()
if ((UID == 0)); then
    postgres_user=$(id -un postgres 2>/dev/null || echo nobody)
    postgres_owner=$(id -u "$postgres_user"):$(id -g "$postgres_user")
    as_postgres_owner=(setpriv --reuid "${postgres_owner%:*}" --regid "${postgres_owner#*:}" --clear-groups)
fi

# Built aside and renamed, so that an interrupted first start leaves no half-made cluster.
postgres_create() {
    local initdb server
    initdb=$(postgres_program initdb)
    server=$(postgres_program postgres)
    rm -rf postgres.new
    mkdir postgres.new
    chown "$postgres_owner" postgres.new
    {
        LC_ALL=C "${as_postgres_owner[@]}" "$initdb" --pgdata "$folder/postgres.new" --username doria \
            --auth trust --encoding UTF8 --locale C --no-sync &&
            LC_ALL=C "${as_postgres_owner[@]}" "$server" --single -D "$folder/postgres.new" \
                -c exit_on_error=on postgres <<END
CREATE DATABASE doria
CREATE ROLE doria_tls LOGIN PASSWORD '$password' IN ROLE doria
END
    } >postgres.log 2>&1 || fail_with_log "could not create the database" "$folder/postgres.log"
    mv postgres.new postgres
}

postgres_configure() {
    cat >postgres/postgresql.conf <<END
listen_addresses = '127.0.0.1'
port = $postgres_port
unix_socket_directories = ''
max_connections = 200
shared_buffers = 512MB
max_wal_size = 4GB
min_wal_size = 2GB
# Containers often have a /dev/shm too small for parallel queries.
dynamic_shared_memory_type = mmap
timezone = UTC
log_timezone = UTC
ssl = $secure
END
    cat >postgres/pg_hba.conf <<END
host all doria 127.0.0.1/32 trust
END
    if ((secure)); then
        echo 'hostssl all doria_tls 127.0.0.1/32 scram-sha-256' >>postgres/pg_hba.conf
        cp tls/server.pem postgres/server.crt
        cp tls/server.key postgres/server.key
        chown "$postgres_owner" postgres/server.{crt,key}
    fi
}

postgres_start() {
    local server
    server=$(postgres_program postgres)
    "${as_postgres_owner[@]}" test -x "$folder" ||
        fail "PostgreSQL cannot run as root, and its user cannot reach $folder; set DORIA_STACK_DIR to a folder under /var/tmp"
    [[ -d postgres ]] || postgres_create
    postgres_configure
    # The server is known to be down, but would trust a reused process ID in this file.
    rm -f postgres/postmaster.pid
    LC_ALL=C detach postgres "${as_postgres_owner[@]}" "$server" -D "$folder/postgres"
}

postgres_is_ready() { grep -qs '^ready' postgres/postmaster.pid; }

# SIGINT is the fast shutdown, which does not wait for clients to leave.
postgres_ask_to_stop() { kill -INT "$1"; }

postgres_environment() {
    local address=127.0.0.1:$postgres_port/doria
    export_line DORIA_DATABASE_URL "postgresql://doria@$address"
    ((secure)) || return 0
    export_line DORIA_STACK_TLS_DATABASE_URL \
        "postgresql://doria_tls:$password@$address?sslmode=verify-full&sslrootcert=${folder// /%20}/tls/ca.pem"
}
