# shellcheck shell=bash
# What deploy/demo and deploy/trial share. They run from the project's root, and set `doria` to the
# binary and `folder` to a place of their own.
# shellcheck disable=SC2034,SC2154

readonly stack=deploy/local/stack pack=rules/packs/starter WAIT_LIMIT_SECONDS=90
workers=()

say() { printf '==> %s\n' "$*" >&2; }

fail() {
    say "$*"
    exit 2
}

# quietly COMMAND...: its output is shown only if it fails.
quietly() {
    "$@" >"$folder/command.log" 2>&1 || {
        cat "$folder/command.log" >&2
        fail "$* failed"
    }
}

# wait_for WHAT COMMAND...: gives up at once if one of `workers` ends.
wait_for() {
    local deadline=$((SECONDS + WAIT_LIMIT_SECONDS)) pid
    until "${@:2}"; do
        for pid in "${workers[@]}"; do
            if ! kill -0 "$pid" 2>/dev/null || ((SECONDS > deadline)); then
                tail -n 5 "$folder"/worker-*.log >&2
                fail "gave up waiting for $1"
            fi
        done
        sleep 0.1
    done
}

# The user's own settings, and any stack of theirs, stay out of it.
use_private_stack() {
    unset "${!DORIA_@}"
    export DORIA_STACK_DIR=$folder/stack DORIA_STACK_KAFKA_PORT=free DORIA_STACK_POSTGRES_PORT=free
    chmod 711 "$folder"
}

# One partition keeps the verdicts in the order of the payments.
start_stack() {
    say "Starting Kafka and PostgreSQL"
    quietly $stack up
    eval "$($stack env)"
    quietly "$doria" init --partitions 1
}
