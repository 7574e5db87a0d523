// Arithmetic on three numbers. They have names, not indices, so that they stay in registers.
#pragma once

#include "layout.h"

using Vec = Triple<double>;
using Vec32 = Triple<float>;
// Whole periods: along the caller's lattice vectors, and along the reduced ones.
using Shift = Triple<int32_t>;
using Image = Triple<int32_t>;

template <class T> DEVICE T lesser(T a, T b) { return a < b ? a : b; }
template <class T> DEVICE T greater(T a, T b) { return a > b ? a : b; }

template <class T, class F> DEVICE auto map(Triple<T> a, F f) -> Triple<decltype(f(a.x))> {
    return {f(a.x), f(a.y), f(a.z)};
}

template <class T, class U, class F>
DEVICE auto zip(Triple<T> a, Triple<U> b, F f) -> Triple<decltype(f(a.x, b.x))> {
    return {f(a.x, b.x), f(a.y, b.y), f(a.z, b.z)};
}

template <class T> DEVICE Triple<T> splat(T a) { return {a, a, a}; }

template <class To, class T> DEVICE Triple<To> cast(Triple<T> a) {
    return {To(a.x), To(a.y), To(a.z)};
}

template <class T> DEVICE Triple<T> operator+(Triple<T> a, Triple<T> b) {
    return {a.x + b.x, a.y + b.y, a.z + b.z};
}

template <class T> DEVICE Triple<T> operator-(Triple<T> a, Triple<T> b) {
    return {a.x - b.x, a.y - b.y, a.z - b.z};
}

template <class T> DEVICE Triple<T> operator-(Triple<T> a) { return {-a.x, -a.y, -a.z}; }

template <class T> DEVICE Triple<T> operator*(Triple<T> a, T b) {
    return {a.x * b, a.y * b, a.z * b};
}

template <class T> DEVICE bool operator==(Triple<T> a, Triple<T> b) {
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

template <class T> DEVICE Triple<T> lesser(Triple<T> a, Triple<T> b) {
    return {lesser(a.x, b.x), lesser(a.y, b.y), lesser(a.z, b.z)};
}

template <class T> DEVICE Triple<T> greater(Triple<T> a, Triple<T> b) {
    return {greater(a.x, b.x), greater(a.y, b.y), greater(a.z, b.z)};
}

// Whether `a <= b` on every axis.
template <class T> DEVICE bool at_most(Triple<T> a, Triple<T> b) {
    return (a.x <= b.x) & (a.y <= b.y) & (a.z <= b.z);
}

// Whether `a` comes before `b` in a dictionary.
template <class T> DEVICE bool precedes(Triple<T> a, Triple<T> b) {
    return a.x != b.x ? a.x < b.x : a.y != b.y ? a.y < b.y : a.z < b.z;
}

template <class T> DEVICE T largest(Triple<T> a) { return greater(greater(a.x, a.y), a.z); }

DEVICE Vec magnitudes(Vec a) { return {fabs(a.x), fabs(a.y), fabs(a.z)}; }
DEVICE Vec32 magnitudes(Vec32 a) { return {fabsf(a.x), fabsf(a.y), fabsf(a.z)}; }

// Sums in axis order, as the pair test requires. It relies on --fmad=false.
template <class T> DEVICE T dot(Triple<T> a, Triple<T> b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

// The sum of each weight times its vector, in that order.
template <class T> DEVICE Triple<T> combination(Triple<T> weights, Triple<Triple<T>> vectors) {
    return vectors.x * weights.x + vectors.y * weights.y + vectors.z * weights.z;
}
