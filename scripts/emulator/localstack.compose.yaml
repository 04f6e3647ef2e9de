# Never run: the tests use MiniStack, which needs neither Docker nor a token from LocalStack's makers.
# In a new shell, so that these settings do not linger:
#
#   export LOCALSTACK_AUTH_TOKEN=...
#   docker compose -f scripts/emulator/localstack.compose.yaml up --detach --wait
#   unset AWS_PROFILE AWS_SESSION_TOKEN
#   export AWS_ACCESS_KEY_ID=test AWS_SECRET_ACCESS_KEY=test AWS_REGION=us-east-1
#   export AWS_ENDPOINT_URL=http://127.0.0.1:4566 AWS_ENDPOINT_URL_S3=http://127.0.0.1:4566
#   npx cdk bootstrap aws://000000000000/us-east-1
#   npx cdk deploy --require-approval never -c concurrency=4
#   node dist/fairvpp.js run --cloud
#   docker compose -f scripts/emulator/localstack.compose.yaml down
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
