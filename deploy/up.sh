#!/bin/sh
# Starts the stack. The first run makes its secrets, in deploy/.env. Arguments go to `docker compose up`.
set -eu
cd "$(dirname "$0")"

umask 077
touch .env
for name in SAMEWISE_TOKEN REDIS_PASSWORD GRAFANA_PASSWORD; do
    if ! grep -q "^$name=." .env; then
        # Hexadecimal, so that it can stand in a URL as it is.
        printf '\n%s=%s\n' "$name" "$(od -An -N24 -tx1 /dev/urandom | tr -d ' \n')" >> .env
    fi
done

docker compose up --build --detach "$@"
echo "The admin token and Grafana's password are in $PWD/.env"
