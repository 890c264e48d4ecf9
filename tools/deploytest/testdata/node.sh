#!/bin/bash
# A one-node Kubernetes, as the first process of a container with no network. It changes
# no setting of the machine. Each part logs to /var/log/NAME.log.
set -euo pipefail

node=10.244.0.1 pods=10.244.0.0/24 services=10.96.0.0/24 api=10.96.0.1

start() { "$@" >"/var/log/$1.log" 2>&1 & }

prepare_container() {
  mount --make-rshared /
  # The container has its own tree of cgroups, and its own network settings.
  for cgroup in $(findmnt --submounts --list --noheadings --output TARGET /sys/fs/cgroup); do
    mount -o remount,bind,rw "$cgroup"
  done
  mount --bind /proc/sys/net /proc/sys/net
  mount -o remount,bind,rw /proc/sys/net
  # The kubelet would set these on the machine, unless it reads what it wants.
  for setting in vm/overcommit_memory=1 kernel/panic=10 kernel/panic_on_oops=1; do
    file=$(mktemp)
    echo "${setting#*=}" >"$file"
    mount --bind "$file" "/proc/sys/${setting%=*}"
  done

  ip link add pods type bridge
  ip address add $node/24 dev pods
  ip link set pods up
  ip route add $services dev pods
  echo 1 >/proc/sys/net/ipv4/ip_forward
}

start_containerd() {
  mkdir -p /etc/cni/net.d /etc/containerd
  cat >/etc/cni/net.d/pods.conflist <<EOF
{"cniVersion": "1.0.0", "name": "pods", "plugins": [{"type": "bridge", "bridge": "pods", "hairpinMode": true,
  "ipam": {"type": "host-local", "subnet": "$pods", "gateway": "$node", "routes": [{"dst": "$services"}]}}]}
EOF
  cat >/etc/containerd/config.toml <<EOF
version = 2
[plugins."io.containerd.grpc.v1.cri"]
sandbox_image = "$PAUSE_IMAGE"
restrict_oom_score_adj = true
disable_apparmor = true
cni.bin_dir = "/usr/lib/cni"
EOF
  start containerd
  until ctr version &>/dev/null; do sleep 0.2; done
}

start_control_plane() {
  for name in admin proxy; do
    openssl req -config /dev/null -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout $name.key -out $name.crt \
      -subj "/CN=$name/O=system:masters" -addext basicConstraints=CA:true -addext "subjectAltName=IP:$node,IP:$api"
  done
  openssl ec -in admin.key -pubout -out admin.pub
  cat >"$KUBECONFIG" <<EOF
{apiVersion: v1, kind: Config, current-context: node,
  clusters: [{name: node, cluster: {server: "https://$node:6443", certificate-authority: $PWD/admin.crt}}],
  users: [{name: admin, user: {client-certificate: $PWD/admin.crt, client-key: $PWD/admin.key}}],
  contexts: [{name: node, context: {cluster: node, user: admin}}]}
EOF
  start etcd --data-dir /var/lib/etcd --listen-client-urls http://127.0.0.1:2379 --advertise-client-urls http://127.0.0.1:2379
  start kube-apiserver --etcd-servers http://127.0.0.1:2379 --advertise-address $node --service-cluster-ip-range $services \
    --tls-cert-file admin.crt --tls-private-key-file admin.key --client-ca-file admin.crt --authorization-mode RBAC \
    --service-account-issuer https://$api --service-account-key-file admin.pub --service-account-signing-key-file admin.key \
    --kubelet-client-certificate admin.crt --kubelet-client-key admin.key --kubelet-preferred-address-types InternalIP \
    --requestheader-client-ca-file proxy.crt --proxy-client-cert-file proxy.crt --proxy-client-key-file proxy.key \
    --requestheader-username-headers X-Remote-User --requestheader-group-headers X-Remote-Group --enable-aggregator-routing
  until kubectl get --raw /readyz &>/dev/null; do sleep 1; done
  start kube-controller-manager --kubeconfig "$KUBECONFIG" --leader-elect=false --secure-port 0 \
    --service-account-private-key-file admin.key --root-ca-file admin.crt --flex-volume-plugin-dir /var/lib/flex
  start kube-scheduler --kubeconfig "$KUBECONFIG" --leader-elect=false --secure-port 0
}

start_node() {
  cat >kubelet.yaml <<EOF
apiVersion: kubelet.config.k8s.io/v1beta1
kind: KubeletConfiguration
authentication: {x509: {clientCAFile: $PWD/admin.crt}}
clusterDNS: [$node]
clusterDomain: cluster.local
resolvConf: ""
cgroupDriver: cgroupfs
failCgroupV1: false
failSwapOn: false
oomScoreAdj: 0
volumePluginDir: /var/lib/flex
# The disk is the machine's, and no image could be pulled again.
imageGCHighThresholdPercent: 100
evictionHard: {nodefs.available: 0%, imagefs.available: 0%}
EOF
  start kubelet --config kubelet.yaml --kubeconfig "$KUBECONFIG" --node-ip $node
  start kube-proxy --kubeconfig "$KUBECONFIG" --masquerade-all --oom-score-adj 0 \
    --conntrack-max-per-core 0 --conntrack-tcp-timeout-established 0 --conntrack-tcp-timeout-close-wait 0
  printf '.:53 {\n errors\n kubernetes cluster.local {\n kubeconfig %s\n }\n}\n' "$KUBECONFIG" >Corefile
  start coredns
}

offer_volumes() {
  echo '{apiVersion: storage.k8s.io/v1, kind: StorageClass, provisioner: kubernetes.io/no-provisioner, allowVolumeExpansion: true,
    metadata: {name: local, annotations: {storageclass.kubernetes.io/is-default-class: "true"}}}'
  for volume in {1..30}; do
    mkdir -p "/var/lib/volumes/$volume"
    echo "---
{apiVersion: v1, kind: PersistentVolume, metadata: {name: local-$volume}, spec: {storageClassName: local,
  capacity: {storage: 100Gi}, accessModes: [ReadWriteOnce], local: {path: /var/lib/volumes/$volume},
  nodeAffinity: {required: {nodeSelectorTerms: [{matchExpressions: [{key: kubernetes.io/hostname, operator: Exists}]}]}}}}"
  done
}

mkdir -p /etc/kubernetes /var/log /run
cd /etc/kubernetes
echo 'root:x:0:0::/root:/bin/bash' >/etc/passwd
prepare_container
start_containerd
start_control_plane
start_node
{ echo ---; offer_volumes; } | kubectl create --filename - >/dev/null
wait -n # for a part that fails
