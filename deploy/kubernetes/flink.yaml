# A Flink session cluster of 16 slots, with Beam's job server at beam-jobserver:8099.
# Replace the image with the Dockerfile's target "flink". The task managers use the service
# account of cronjob.yaml, because their workers read and write the bucket.
apiVersion: v1
kind: ConfigMap
metadata:
  name: editbeam-flink
data:
  FLINK_PROPERTIES: |
    jobmanager.rpc.address: flink-jobmanager
    jobmanager.memory.process.size: 2g
    blob.server.port: 6124
    taskmanager.numberOfTaskSlots: 4
    taskmanager.memory.process.size: 2g
    taskmanager.network.sort-shuffle.min-buffers: 16
    restart-strategy.type: fixed-delay
    restart-strategy.fixed-delay.attempts: 10
    restart-strategy.fixed-delay.delay: 30s
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: flink-jobmanager
spec:
  replicas: 1
  selector:
    matchLabels: {app: editbeam, role: jobmanager}
  template:
    metadata:
      labels: {app: editbeam, role: jobmanager}
    spec:
      containers:
        - name: jobmanager
          image: registry.example.com/editbeam-flink:1
          args: [jobmanager]
          envFrom: [{configMapRef: {name: editbeam-flink}}]
          resources:
            requests: {cpu: "1", memory: 2Gi}
            limits: {memory: 2Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: flink-jobmanager
spec:
  selector: {app: editbeam, role: jobmanager}
  ports:
    - {name: rpc, port: 6123}
    - {name: blob, port: 6124}
    - {name: rest, port: 8081}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: flink-taskmanager
spec:
  replicas: 4
  selector:
    matchLabels: {app: editbeam, role: taskmanager}
  template:
    metadata:
      labels: {app: editbeam, role: taskmanager}
    spec:
      serviceAccountName: editbeam
      containers:
        - name: taskmanager
          image: registry.example.com/editbeam-flink:1
          args: [taskmanager]
          envFrom: [{configMapRef: {name: editbeam-flink}}]
          resources: # a core for each slot; 2 GiB for Flink, and the rest for editbeam
            requests: {cpu: "4", memory: 4Gi}
            limits: {cpu: "4", memory: 4Gi}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: beam-jobserver
spec:
  replicas: 1
  selector:
    matchLabels: {app: editbeam, role: jobserver}
  template:
    metadata:
      labels: {app: editbeam, role: jobserver}
    spec:
      containers:
        - name: jobserver
          image: apache/beam_flink1.20_job_server:2.78.0
          # Clients are sent to --job-host for the artifact service.
          args: [--flink-master=flink-jobmanager:8081, --job-host=beam-jobserver]
          resources:
            requests: {cpu: 500m, memory: 2Gi}
            limits: {memory: 2Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: beam-jobserver
spec:
  selector: {app: editbeam, role: jobserver}
  ports:
    - {name: artifact, port: 8098}
    - {name: job, port: 8099}
---
# Neither Flink nor Beam asks who is calling, and both run what they are sent.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: editbeam
spec:
  podSelector:
    matchLabels: {app: editbeam}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app: editbeam}
