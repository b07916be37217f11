apiVersion: 1
groups:
  - orgId: 1
    name: drawbar
    folder: drawbar
    interval: 1m
    rules:
      # One alert for each finding, until it has been reviewed. Logs arrive late, so it looks 30 days back.
      - uid: drawbar-severe-run-in
        title: Severe run-in
        condition: B
        for: 0s
        noDataState: OK
        execErrState: Error
        labels:
          severity: critical
        annotations:
          summary: A severe run-in of locomotive {{ $labels.locomotive }} on {{ $labels.line }} awaits review.
          review: "{{ externalURL }}d/drawbar-incidents?var-finding={{ urlquery $labels.finding }}&from={{ $labels.from_ms }}&to={{ $labels.to_ms }}"
        data:
          - refId: A
            datasourceUid: drawbar
            relativeTimeRange: {from: 2592000, to: 0}
            model:
              refId: A
              kind: alarms
              parameters: {type: run-in, severity: severe, verdict: open, confidence: not-low}
          - refId: B
            datasourceUid: __expr__
            model:
              refId: B
              type: threshold
              expression: A
              conditions:
                - evaluator: {type: gt, params: [0]}
