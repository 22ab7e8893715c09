# deploy/up.sh makes the secrets and starts this. See docs/reference/deployment.md.
name: samewise

x-common: &common
  restart: unless-stopped
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: local

x-samewise: &samewise
  <<: *common
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  init: true
  cap_drop: [ALL]
  stop_grace_period: 30s
  depends_on:
    redis:
      condition: service_healthy

x-redis-url: &redis-url redis://:${REDIS_PASSWORD:?run deploy/up.sh to make it}@redis:6379/0

services:
  service:
    <<: *samewise
    command: [serve]
    environment:
      SAMEWISE_REDIS_URL: *redis-url
      SAMEWISE_TOKEN: ${SAMEWISE_TOKEN:?run deploy/up.sh to make it}
      SAMEWISE_PUBLIC_URL: ${SAMEWISE_PUBLIC_URL:-}
      SAMEWISE_LOG_LEVEL: ${SAMEWISE_LOG_LEVEL:-warning}
    ports: ["${SAMEWISE_LISTEN:-127.0.0.1:8642}:8642"]
    networks: [store, monitoring]

  worker:
    <<: *samewise
    command: [worker]
    environment:
      SAMEWISE_REDIS_URL: *redis-url
      SAMEWISE_LOG_LEVEL: ${SAMEWISE_LOG_LEVEL:-warning}
    deploy:
      replicas: ${WORKERS:-2}
    # A worker serves no HTTP. Its heartbeat is counted in samewise_workers.
    healthcheck:
      disable: true
    networks: [store]

  redis:
    <<: *common
    image: docker.io/library/redis:7.2-bookworm
    # An answer is on disk before it is acknowledged, and nothing is ever evicted.
    command:
      - redis-server
      - --appendonly
      - "yes"
      - --appendfsync
      - always
      - --maxmemory
      - ${REDIS_MEMORY:-2gb}
      - --maxmemory-policy
      - noeviction
      - --requirepass
      - ${REDIS_PASSWORD:?run deploy/up.sh to make it}
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?run deploy/up.sh to make it}
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      start_period: 2m
    volumes: ["redis:/data"]
    networks: [store]

  prometheus:
    <<: *common
    image: docker.io/prom/prometheus:v2.53.0
    volumes:
      - ./prometheus:/etc/prometheus:ro
      - prometheus:/prometheus
    ports: ["127.0.0.1:9090:9090"]
    networks: [monitoring]

  grafana:
    <<: *common
    image: docker.io/grafana/grafana:11.1.0
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?run deploy/up.sh to make it}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/samewise/dashboards/samewise.json
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
      GF_ANALYTICS_CHECK_FOR_PLUGIN_UPDATES: "false"
    volumes:
      - ./grafana/datasource.yml:/etc/grafana/provisioning/datasources/samewise.yml:ro
      - ./grafana/provider.yml:/etc/grafana/provisioning/dashboards/samewise.yml:ro
      - ./grafana/dashboard.json:/etc/samewise/dashboards/samewise.json:ro
      - grafana:/var/lib/grafana
    ports: ["127.0.0.1:3000:3000"]
    networks: [monitoring]

networks:
  store:
    internal: true
  monitoring:

volumes:
  redis:
  prometheus:
  grafana:
