# Scores a corpus every night, in one pod. Replace the image and the bucket, and let the
# service account read the input and create and delete objects under the output.
apiVersion: batch/v1
kind: CronJob
metadata:
  name: editbeam-score
spec:
  schedule: "30 2 * * *"
  timeZone: Etc/UTC
  concurrencyPolicy: Forbid
  startingDeadlineSeconds: 3600
  jobTemplate:
    spec:
      # A new pod goes on from the shards that the last one finished.
      backoffLimit: 4
      activeDeadlineSeconds: 43200
      podFailurePolicy:
        rules:
          - action: FailJob # wrong usage, which no retry mends
            onExitCodes: {operator: In, values: [2]}
          - action: Ignore # an eviction is not the job's fault
            onPodConditions: [{type: DisruptionTarget, status: "True"}]
      template:
        metadata:
          labels: {app: editbeam}
        spec:
          restartPolicy: Never
          serviceAccountName: editbeam
          containers:
            - name: editbeam
              image: registry.example.com/editbeam:1
              args:
                - score
                - --input=gs://example-bucket/pairs
                - --output=gs://example-bucket/scores
                - --costs=ocr
                - --max-distance=100
                # Together: replace the result if the input has changed, and else do nothing.
                - --overwrite
                - --skip-existing
                - --log-format=json
                # To hand the work to the cluster of flink.yaml, add:
                # - --runner=flink
                # - --endpoint=beam-jobserver:8099
                # - --beam=parallelism=16
              resources: # editbeam uses as many cores as the limit allows
                requests: {cpu: "8", memory: 2Gi}
                limits: {cpu: "8", memory: 2Gi}
              securityContext:
                allowPrivilegeEscalation: false
                capabilities: {drop: [ALL]}
                readOnlyRootFilesystem: true
                runAsNonRoot: true
                runAsUser: 65532
              volumeMounts: [{name: tmp, mountPath: /tmp}]
          volumes: [{name: tmp, emptyDir: {}}]
---
apiVersion: v1
kind: ServiceAccount
metadata:
  name: editbeam
