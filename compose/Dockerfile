# The orchestrator and the worker, and nothing else. From the top of the checkout:
#   docker build -t roadmlab -f compose/Dockerfile .

FROM golang:1.26.8 AS build
WORKDIR /src
COPY . .
ENV CGO_ENABLED=0
RUN --mount=type=cache,target=/go/pkg/mod --mount=type=cache,target=/root/.cache/go-build \
    go build -trimpath -ldflags='-s -w' -o image/bin/ ./cmd/orchestrator ./cmd/node \
 && mv image/bin/node image/bin/roadmlab-node \
 && cp LICENSE NOTICE image/ \
 && mkdir -m 1777 image/tmp \
 && mkdir -p volumes/nats volumes/cluster volumes/api

FROM scratch
COPY --from=build /src/image /
# A new volume takes the owner of the folder that it covers, so no container needs root to fill it.
COPY --from=build --chown=65532:65532 /src/volumes /secrets
ENV PATH=/bin
USER 65532:65532
CMD ["orchestrator"]
