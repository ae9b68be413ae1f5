FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION=development
RUN CGO_ENABLED=0 go build -trimpath -ldflags "-s -w -X ambit/internal/cli.release=${VERSION}" -o /out/ambit . \
    && mkdir /out/empty

# Beside the binary, it needs only CA certificates and two writable folders.
FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /out/ambit /usr/local/bin/ambit
COPY --from=build --chown=65532:65532 /out/empty /data
COPY --from=build --chown=65532:65532 /out/empty /tmp
USER 65532:65532
ENV PATH=/usr/local/bin AMBIT_DB=/data/ambit.db AMBIT_ADDR=:8080
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=30s --timeout=20s --start-period=60s CMD ["ambit", "health"]
ENTRYPOINT ["ambit"]
CMD ["serve"]
