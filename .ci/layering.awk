# Includes point one way, cli -> workers -> rules -> common, and a role never includes another.
# A role is a folder of workers/; files directly in workers/ may put roles together.

BEGIN {
    rank["common"] = 1
    rank["rules"] = 2
    rank["workers"] = 3
    rank["cli"] = 4
    rank["tests"] = 5
}

function refuse(reason) {
    printf "%s:%d: %s\n", FILENAME, FNR, reason
    status = 1
}

/^[ \t]*#[ \t]*include[ \t]*"/ {
    split($0, quoted, "\"")
    from_depth = split(FILENAME, from, "/")
    to_depth = split(quoted[2], to, "/")
    if (!(from[1] in rank))
        next
    if (!(to[1] in rank) || quoted[2] ~ /\.\.\//)
        refuse("include " quoted[2] " by its path from the root")
    else if (rank[to[1]] > rank[from[1]])
        refuse(from[1] "/ must not include " quoted[2])
    else if (from[1] == "workers" && to[1] == "workers" && from_depth > 2 && to_depth > 2 && from[2] != to[2])
        refuse("the " from[2] " role must not include " quoted[2])
}

END { exit status }
