/**
 * Bt-Join (Evangelista and others 2015; Alencar 2019, section 5.4). Internal.
 *
 * <pre>
 *                  [ 10 | 40 ]                     the root: a key range for each worker to take
 *                 /          \
 *      [ 10 | 25 | 31 ]    [ 40 | 77 ]             leaves, under one inner node a range
 * build:  b2  b0,b4 b3        b1   b5              each key's list of build rows
 * probe:  p1        p0,p3          p4              and of probe rows; p2's key was not found
 * </pre>
 *
 * Walking the leaves yields (b2, p1), (b3, p0), (b3, p3), (b5, p4), in key order.
 */
@NullMarked
package dev.tenon.operators.join.bt;

import org.jspecify.annotations.NullMarked;
