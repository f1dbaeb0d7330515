# From the repository's root: docker build --file deploy/Dockerfile --tag doria:0.2.0 .

# Debian 12's librdkafka cannot log in to Kafka 4 with SCRAM; that takes 2.6.1 or later.
ARG BASE=debian:13-slim

FROM ${BASE} AS build
WORKDIR /source
COPY deploy/install-packages deploy/packages.txt deploy/
RUN deploy/install-packages build package && pkg-config --print-errors 'rdkafka >= 2.6.1'
COPY . .
# Warnings are errors in this project, and a newer compiler's must not stop a release build.
RUN CFLAGS=-w make package

FROM ${BASE}
COPY --from=build /source/build/doria_*.deb /tmp/
# The chart's setup job needs jq.
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends \
        /tmp/doria_*.deb jq \
    && rm -rf /tmp/doria_*.deb /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --no-create-home --shell /usr/sbin/nologin doria
USER 10001:10001
ENTRYPOINT ["doria"]
CMD ["--help"]
