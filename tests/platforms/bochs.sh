#!/usr/bin/env bash
# Runs a statically linked program under Linux on an emulated CPU with AVX-512, whatever CPU this
# machine has. Prints the program's output, and fails unless it exits with 0.
#
# usage: tests/platforms/bochs.sh KERNEL PROGRAM
# It needs Debian's bochs, bochs-term, bochsbios, vgabios, isolinux, syslinux-common, genisoimage and cpio.
set -euo pipefail

(($# == 2)) || { echo "usage: $0 KERNEL PROGRAM" >&2 && exit 2; }
here=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")
read -ra cc <<<"${CC:-cc}"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

mkdir -p "$work"/{root/{proc,tmp},cd/isolinux}
cp "$1" "$work/cd/vmlinuz"
cp "$2" "$work/root/program"
cp /usr/lib/ISOLINUX/isolinux.bin /usr/lib/syslinux/modules/bios/ldlinux.c32 "$work/cd/isolinux"
"${cc[@]}" -std=c99 -Wall -Wextra -Werror -static "$here/guest_init.c" -o "$work/root/init"
cd "$work"
strip root/init root/program
(cd root && find . | cpio --quiet -o -H newc) >cd/initrd

# clearcpuid hides the features that Linux does not get on with under Bochs 2.7. The rest saves time.
cat >cd/isolinux/isolinux.cfg <<END
default linux
label linux
  kernel /vmlinuz
  append initrd=/initrd console=ttyS0,115200 quiet clearcpuid=xsaves,xsavec,fsrm mitigations=off nokaslr cryptomgr.notests
END
genisoimage -quiet -o boot.iso -b isolinux/isolinux.bin -c isolinux/boot.cat -no-emul-boot \
    -boot-load-size 4 -boot-info-table cd

cat >bochsrc <<END
megs: 256
cpu: model=corei7_skylake_x, ips=100000000, reset_on_triple_fault=0
romimage: file=/usr/share/bochs/BIOS-bochs-latest
vgaromimage: file=/usr/share/vgabios/vgabios.bin
ata0-master: type=cdrom, path=boot.iso, status=inserted
boot: cdrom
display_library: term
com1: enabled=1, mode=file, dev=serial.txt
clock: sync=none
speaker: enabled=0
sound: driver=dummy
log: bochs.log
panic: action=fatal
END
# Debian's Bochs starts in its debugger, and exits with 1 even when the guest has powered off.
echo continue >commands
touch serial.txt bochs.log
TERM=xterm timeout --foreground -s KILL 900 bochs -q -f bochsrc -rc commands </dev/null &>screen.txt || true

tr -d '\r' <serial.txt | tee output.txt
if ! grep -q "^the program's wait status" output.txt; then
    echo "The emulated machine did not reach the program's end. Bochs said:"
    tail -n 10 screen.txt bochs.log
fi
grep -qx "the program's wait status: 0" output.txt
