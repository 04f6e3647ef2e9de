# Not run here: the tests use MiniStack, which needs neither Docker nor a token. The steps are in docs/cloud.md.
name: fairvpp
services:
  localstack:
    image: localstack/localstack:stable
    ports:
      - "127.0.0.1:4566:4566"
    environment:
      LOCALSTACK_AUTH_TOKEN: ${LOCALSTACK_AUTH_TOKEN:?set it to your LocalStack token}
      # The functions hold no native code, so they need not emulate arm64 on another processor.
      LAMBDA_IGNORE_ARCHITECTURE: "1"
    volumes:
      # LocalStack runs each function in a container of its own.
      - /var/run/docker.sock:/var/run/docker.sock
