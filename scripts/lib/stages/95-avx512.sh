# shellcheck shell=bash
# The AVX-512 kernel on an emulated CPU, under Bochs.

need_bochs() {
    local package
    for package in bochs-term bochsbios vgabios bochs isolinux syslinux-common genisoimage cpio; do
        need_debian "$1" "$package" is_installed "$package" || return
    done
}

if need_x86_64 "AVX-512 under Bochs" && need_bochs "AVX-512 under Bochs" &&
    need_guest_kernel "AVX-512 under Bochs"; then
    suite "AVX-512 under Bochs" tests/platforms/avx512_test.sh "${build:?}/libnearkin.a" "${guest_kernel:?}"
fi
