# Usage: awk -f .ci/layering.awk .ci/layers FILE...
# Holds C files to the layers, and to three more rules: a role never includes another role; the
# rules and the four stages include no adapter; and a folder stays small enough to take in.

BEGIN {
    SOURCES_MAX = 20
    UNLIMITED = "cli/commands"
    WITHOUT_IO = "^(rules|workers/(ingest|rules|typology|tadp))/"
}

function refuse(place, reason) {
    printf "%s: %s\n", place, reason
    status = 1
}

function folder_of(path) {
    sub(/\/[^\/]*$/, "", path)
    return path
}

function layer_of(path) {
    return path in depth ? path : folder_of(path)
}

# Empty outside workers/, and for the files directly in it, which put the roles together.
function role_of(path, parts) {
    return split(path, parts, "/") > 2 && parts[1] == "workers" ? parts[2] : ""
}

function check_include(place, from, to, from_layer, to_layer) {
    from_layer = layer_of(from)
    to_layer = layer_of(to)
    if (to ~ /\.\.\// || !(to_layer in depth || to ~ /^tests\//))
        refuse(place, "include " to " by its path from the root")
    else if (from ~ /^tests\// || !(from_layer in depth) || from_layer == to_layer)
        return
    else if (to ~ /^tests\// || depth[to_layer] <= depth[from_layer])
        refuse(place, to " is not below " from_layer)
    else if (role_of(from) && role_of(to) && role_of(from) != role_of(to))
        refuse(place, "the " role_of(from) " role must not include " to)
    else if (from ~ WITHOUT_IO && to ~ /^common\/adapters\//)
        refuse(place, "the rules and the stages do no I/O, and must not include " to)
}

FILENAME == ARGV[1] {
    for (i = 1; $1 !~ /^#/ && i <= NF; i++)
        depth[$i] = FNR
    next
}

/^[ \t]*#[ \t]*include[ \t]*"/ {
    split($0, quoted, "\"")
    check_include(FILENAME ":" FNR, FILENAME, quoted[2])
}

END {
    for (i = 2; i < ARGC; i++) {
        folder = folder_of(ARGV[i])
        if (ARGV[i] !~ /^tests\// && !(folder in depth))
            refuse(ARGV[i], ARGV[1] " does not list its folder")
        if (ARGV[i] ~ /\.c$/ && ++sources[folder] == SOURCES_MAX + 1 && folder != UNLIMITED)
            refuse(folder, "has more than " SOURCES_MAX " .c files")
    }
    exit status
}
