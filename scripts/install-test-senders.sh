#!/usr/bin/env bash
# Installs the real senders that `npm run test:senders` runs: Mosquitto with its clients, and Python programs from PyPI.
set -euo pipefail

# test/senders/programs.ts looks in the same place.
home=${CW_TEST_SENDERS:-${XDG_CACHE_HOME:-$HOME/.cache}/coupling-watch/senders}

as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }

"$(dirname "$0")/install-test-servers.sh"
packages=()
command -v mosquitto_pub >/dev/null || packages+=(mosquitto-clients)
python3 -c 'import ensurepip' 2>/dev/null || packages+=(python3-venv)
if [ ${#packages[@]} -gt 0 ]; then
  echo "Installing ${packages[*]}"
  as_root apt-get -qq update
  as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq install -y --no-install-recommends "${packages[@]}" >/dev/null
fi

# Each has an environment of its own, since all three bring a package named paho.
for requirement in paho-mqtt==1.6.1 paho-mqtt==2.1.0 thingsboard-gateway==3.8.5; do
  folder=$home/${requirement/==/-}
  [ -e "$folder/installed" ] && continue
  echo "Installing $requirement into $folder"
  python3 -m venv --clear "$folder"
  "$folder/bin/pip" install --quiet --disable-pip-version-check "$requirement"
  touch "$folder/installed"
done

echo 'paho, mosquitto_pub and the ThingsBoard IoT Gateway are ready for the tests.'
