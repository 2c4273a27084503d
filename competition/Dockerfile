# The image of an entry for the Termination Competition. From the root of the checkout:
#
#   docker build --platform linux/amd64 --file competition/Dockerfile --tag finis .

FROM rust:1.95-bookworm AS build
WORKDIR /finis
COPY . .
RUN cargo build --release --locked
RUN install -D -m 755 -t entry competition/solver target/release/finis target/release/finis-verify

# The competition runs `solver` as any user, from any folder, and names the command itself.
FROM debian:bookworm-slim
COPY --from=build /finis/entry/ /usr/local/bin/
RUN solver --name
