# From the top of the repository:
#
#   docker build -f deploy/Dockerfile -t editbeam .
#   docker build -f deploy/Dockerfile -t editbeam-flink --target flink .

FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
# With .git, the binary knows its version, by which workers and reruns recognise it.
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -ldflags='-s -w' -o /editbeam ./cmd/editbeam

# A task manager starts editbeam at the path that it has where the job is submitted.
FROM flink:1.20.3-java17 AS flink
COPY --from=build /editbeam /usr/local/bin/editbeam

FROM gcr.io/distroless/static-debian12:nonroot
COPY --from=build /editbeam /usr/local/bin/editbeam
ENTRYPOINT ["/usr/local/bin/editbeam"]
