# promtool test rules deploy/prometheus/alerts_test.yml
# Each case holds the fault and a healthy look-alike, which must stay quiet.
rule_files: [alerts.yml]
evaluation_interval: 30s

tests:
  - name: a service that is down fires, and one that restarts does not
    interval: 30s
    input_series:
      - {series: 'up{job="samewise", instance="a"}', values: 0x20}
      - {series: 'up{job="samewise", instance="b"}', values: 1x8 0 0 1x10}
    alert_rule_test:
      - alertname: SamewiseServiceDown
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: critical, job: samewise, instance: a}
            exp_annotations: {summary: a does not answer.}

  - name: the store is away for more than a minute
    interval: 30s
    input_series:
      - {series: 'samewise_store_up{instance="a"}', values: 1x3 0x10}
    alert_rule_test:
      - {alertname: SamewiseStoreAway, eval_time: 2m30s}
      - alertname: SamewiseStoreAway
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical, instance: a}
            exp_annotations: {summary: "a cannot use Redis, so it stores no answers."}

  - name: memory that is full for a moment does not fire, and memory that hovers at its limit does
    interval: 30s
    input_series:
      - {series: 'samewise_store_full{instance="a"}', values: 0 1 0x8 1 0 1 0 1 0 1 0 1}
    alert_rule_test:
      - {alertname: SamewiseStoreFull, eval_time: 2m30s}
      - alertname: SamewiseStoreFull
        eval_time: 9m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "Redis's memory is full, so no query is handed out."}

  - name: the last worker is gone
    interval: 30s
    input_series:
      - {series: 'samewise_workers{instance="a"}', values: 2 1x8 0x10}
      - {series: 'samewise_workers{instance="b"}', values: 2 1x8 0x10}
    alert_rule_test:
      - {alertname: SamewiseWorkerAbsent, eval_time: 6m}
      - alertname: SamewiseWorkerAbsent
        eval_time: 8m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "No worker is alive, so no queue is refilled."}

  - name: an empty queue fires only in a running project where nothing moves
    interval: 30s
    input_series:
      - {series: 'samewise_queue_depth{project="starved"}', values: 0x20}
      - {series: 'samewise_leases_out{project="starved"}', values: 0x20}
      - {series: 'samewise_project_state{project="starved", state="running"}', values: 1x20}
      - {series: 'samewise_queue_depth{project="done"}', values: 0x20}
      - {series: 'samewise_leases_out{project="done"}', values: 0x20}
      - {series: 'samewise_project_state{project="done", state="running"}', values: 0x20}
      - {series: 'samewise_queue_depth{project="leased"}', values: 0x20}
      - {series: 'samewise_leases_out{project="leased"}', values: 9x20}
      - {series: 'samewise_project_state{project="leased", state="running"}', values: 1x20}
      - {series: 'samewise_queue_depth{project="fast"}', values: 0x20}
      - {series: 'samewise_leases_out{project="fast"}', values: 0x20}
      - {series: 'samewise_answers_total{project="fast"}', values: 0+500x20}
      - {series: 'samewise_project_state{project="fast", state="running"}', values: 1x20}
    alert_rule_test:
      - {alertname: SamewiseQueueStarved, eval_time: 4m}
      - alertname: SamewiseQueueStarved
        eval_time: 7m
        exp_alerts:
          - exp_labels: {severity: warning, project: starved}
            exp_annotations: {summary: starved is running but has no query to hand out.}

  - name: waiting answers fire once, and only when rounds have stopped
    interval: 30s
    input_series:
      - {series: 'samewise_answers_unfolded{project="stuck", instance="a"}', values: 3x20}
      - {series: 'samewise_answers_unfolded{project="stuck", instance="b"}', values: 3x20}
      - {series: 'samewise_rounds_total{project="stuck", instance="a"}', values: 7x20}
      - {series: 'samewise_answers_unfolded{project="busy"}', values: 50x20}
      - {series: 'samewise_rounds_total{project="busy"}', values: 0+9x20}
      - {series: 'samewise_answers_unfolded{project="idle"}', values: 0x20}
      - {series: 'samewise_rounds_total{project="idle"}', values: 7x20}
    alert_rule_test:
      - alertname: SamewiseAnswersNotFolded
        eval_time: 7m
        exp_alerts:
          - exp_labels: {severity: warning, project: stuck}
            exp_annotations: {summary: stuck has answers that no round takes in.}

  - name: server errors fire, and clients' mistakes do not
    interval: 1m
    input_series:
      - {series: 'samewise_http_requests_total{route="/v1/projects", status="200"}', values: 0+45x30}
      - {series: 'samewise_http_requests_total{route="/v1/projects", status="422"}', values: 0+45x30}
      - {series: 'samewise_http_requests_total{route="/v1/projects", status="503"}', values: 0x10 10+10x19}
      - {series: 'samewise_http_requests_total{route="/metrics", status="200"}', values: 0+900x30}
    alert_rule_test:
      - {alertname: SamewiseErrors, eval_time: 10m}
      - alertname: SamewiseErrors
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: 10% of requests fail with a server error.}

  - name: a budget fires at nine tenths, until the project is done
    interval: 1m
    input_series:
      - {series: 'samewise_spent{project="p"}', values: 800 950 1000}
      - {series: 'samewise_budget{project="p"}', values: 1000x2}
      - {series: 'samewise_project_state{project="p", state="running"}', values: 1 1 0}
      - {series: 'samewise_spent{project="unbounded"}', values: 5000x2}
      - {series: 'samewise_project_state{project="unbounded", state="running"}', values: 1x2}
    alert_rule_test:
      - {alertname: SamewiseBudgetNearlySpent, eval_time: 0m}
      - alertname: SamewiseBudgetNearlySpent
        eval_time: 1m
        exp_alerts:
          - exp_labels: {severity: info, project: p}
            exp_annotations: {summary: p has spent 95% of its budget.}
      - {alertname: SamewiseBudgetNearlySpent, eval_time: 2m}
