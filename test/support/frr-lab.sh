#!/usr/bin/env bash
# FRR routers in a chain, deployed in containerlab's order: namespaces, then links, then the routers' software.
#   frr-lab.sh deploy PREFIX COUNT [COMMAND]   COMMAND runs once the links exist, to break something
#   frr-lab.sh destroy PREFIX COUNT
set -euo pipefail
action=$1 prefix=$2 count=$3
routers=$(seq "$count")

configuration() {
  cat <<END
hostname rt$1
router isis lab
 lsp-gen-interval 1
 spf-interval 1
 is-type level-2-only
 net 49.0001.0000.0000.$(printf %04d "$1").00
interface lo
 ip router isis lab
 isis passive
END
  for port in $(ip -n "$prefix-rt$1" -o link | grep -o ' eth[12]'); do
    printf 'interface %s\n ip router isis lab\n isis network point-to-point\n isis hello-interval 1\n' "$port"
  done
}

deploy() {
  for n in $routers; do
    ip netns add "$prefix-rt$n"
    ip -n "$prefix-rt$n" link set lo up
    ip -n "$prefix-rt$n" address add "192.0.2.$n/32" dev lo
  done
  for n in $(seq $((count - 1))); do
    near=$prefix-rt$n far=$prefix-rt$((n + 1))
    ip -n "$near" link add eth2 type veth peer name eth1 netns "$far"
    ip -n "$near" address add "10.0.$n.1/24" dev eth2
    ip -n "$far" address add "10.0.$n.2/24" dev eth1
    ip -n "$near" link set eth2 up
    ip -n "$far" link set eth1 up
  done
  eval "$1"
  mkdir -p /run/frr
  for n in $routers; do
    # Each router has its own /run/frr, which goes when its daemons do.
    configuration "$n" | ip netns exec "$prefix-rt$n" sh -ec '
      mount -t tmpfs tmpfs /run/frr
      cat >/run/frr/isisd.conf
      /usr/lib/frr/zebra -d -P 0 -f /dev/null
      /usr/lib/frr/isisd -d -P 0 -f /run/frr/isisd.conf' >/dev/null 2>&1
  done
  echo "deployed $count routers"
}

destroy() {
  for n in $routers; do
    [ -e "/run/netns/$prefix-rt$n" ] || continue
    ip netns pids "$prefix-rt$n" | xargs -r kill || true
    ip netns delete "$prefix-rt$n"
  done
}

"$action" "${4:-}"
