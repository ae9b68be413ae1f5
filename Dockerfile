FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION=development
RUN CGO_ENABLED=0 go build -trimpath -ldflags "-s -w -X ambit/internal/cli.release=${VERSION}" -o /out/ambit . \
    && mkdir /out/data

# The base has CA certificates and /tmp, and no shell.
FROM gcr.io/distroless/static-debian12:nonroot
COPY --from=build /out/ambit /usr/local/bin/ambit
COPY --from=build --chown=65532:65532 /out/data /data
USER 65532:65532
ENV AMBIT_DB=/data/ambit.db AMBIT_ADDR=:8080
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=30s --timeout=20s --start-period=60s CMD ["ambit", "health"]
ENTRYPOINT ["ambit"]
CMD ["serve"]
