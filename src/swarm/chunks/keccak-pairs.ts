import { keccak_256 } from '@noble/hashes/sha3.js'
import { asBytes, bytesOf } from '#base/bytes'

/*
 * Keccak-256 of many 64-byte blocks, two at a time, in WebAssembly SIMD.
 *
 * Hashing one chunk takes 127 such hashes, and a general library spends more time on getting each in and out than
 * on hashing it. This module is assembled here, from the algorithm in FIPS 202, so there is no binary to trust and
 * nothing to compile. Each 128-bit value holds one lane of two independent states.
 *
 * A round reads the state from memory and writes the next one beside it. Kept in locals, its 25 lanes would not fit
 * the processor's registers, and the compiler's way of spilling them is half again as slow.
 */
type Code = number[]

function leb128(value: number): Code {
  const low = value & 127
  // Signed, which also reads correctly as unsigned.
  return value < 64 ? [low] : [low | 128, ...leb128(value >> 7)]
}

/** `flat` would add 10 ms to the start of every command. */
const join = (parts: Code[]): Code => ([] as Code).concat(...parts)
const vector = (items: Code[]): Code => join([leb128(items.length), ...items])
const sized = (code: Code): Code => join([leb128(code.length), code])
const times = (count: number, code: (i: number) => Code): Code =>
  join(Array.from({ length: count }, (_, i) => code(i)))

const get = (local: number): Code => [0x20, local]
const set = (local: number): Code => [0x21, local]
const int = (value: number): Code => [0x41, ...leb128(value)]
const simd = (opcode: number, ...rest: Code): Code => [
  0xfd,
  ...(opcode < 128 ? [opcode] : [opcode, 1]),
  ...rest,
]
const [XOR, OR, AND_NOT, SHIFT_LEFT, SHIFT_RIGHT] = [0x51, 0x50, 0x4f, 0xcb, 0xcd].map((op) => simd(op)) as [
  Code,
  Code,
  Code,
  Code,
  Code,
]
const loadBoth = (pointer: number, offset: number): Code => [
  ...get(pointer),
  ...simd(0x0a, 3, ...leb128(offset)),
]
const rotate = (local: number, bits: number): Code =>
  bits === 0
    ? get(local)
    : [...get(local), ...int(bits), ...SHIFT_LEFT, ...get(local), ...int(64 - bits), ...SHIFT_RIGHT, ...OR]
const advance = (local: number, by: number): Code => [...get(local), ...int(by), 0x6a, ...set(local)]
const repeatWhileBelow = (local: number, limit: Code, body: Code): Code => [
  0x03,
  0x40,
  ...body,
  ...get(local),
  ...limit,
  0x49,
  0x0d,
  0,
  0x0b,
]

// Two parameters and three counters, then five locals each for a row, the columns' parities and theta's effect.
const [END, PADDING, INPUT, OUTPUT, ROUND, ROW, PARITY, THETA, LANE] = [0, 1, 2, 3, 4, 5, 10, 15, 20]
// Places in memory, after the blocks.
const CONSTANTS = 8192
const LAST_BIT = CONSTANTS + 24 * 8
const [STATE, NEXT_STATE] = [CONSTANTS + 512, CONSTANTS + 1024]

const rotations = new Array<number>(25).fill(0)
for (let t = 0, x = 1, y = 0; t < 24; t++, [x, y] = [y, (2 * x + 3 * y) % 5]) {
  rotations[x + 5 * y] = (((t + 1) * (t + 2)) / 2) % 64
}

const loadLane = (state: number, lane: number): Code => [
  ...int(0),
  ...simd(0, 4, ...leb128(state + lane * 16)),
]

/** Lanes are stored in order, and each is added to its column's parity on the way. */
const storeLane = (state: number, lane: number, value: Code): Code => [
  ...[...value, ...set(LANE)],
  ...[...int(0), ...get(LANE), ...simd(0x0b, 4, ...leb128(state + lane * 16))],
  ...[...get(LANE), ...(lane < 5 ? [] : [...get(PARITY + (lane % 5)), ...XOR]), ...set(PARITY + (lane % 5))],
]

/** Theta, rho and pi for one lane of a row. */
function mixed(state: number, x: number, y: number): Code {
  const lane = ((x + 3 * y) % 5) + 5 * x
  return [
    ...[...loadLane(state, lane), ...get(THETA + (lane % 5)), ...XOR, ...set(ROW + x)],
    ...[...rotate(ROW + x, rotations[lane] as number), ...set(ROW + x)],
  ]
}

const chi = (x: number): Code => [
  ...[...get(ROW + ((x + 2) % 5)), ...get(ROW + ((x + 1) % 5)), ...AND_NOT],
  ...[...get(ROW + x), ...XOR],
]
const iota = [...loadBoth(ROUND, CONSTANTS), ...XOR]

const round = (from: number, to: number): Code => [
  ...times(5, (x) => [
    ...[...get(PARITY + ((x + 4) % 5)), ...rotate(PARITY + ((x + 1) % 5), 1), ...XOR],
    ...set(THETA + x),
  ]),
  ...times(5, (y) => [
    ...times(5, (x) => mixed(from, x, y)),
    ...times(5, (x) => storeLane(to, x + 5 * y, x + y === 0 ? [...chi(x), ...iota] : chi(x))),
  ]),
  ...advance(ROUND, 8),
]

/** One lane of two blocks, padded. */
function absorbed(lane: number): Code {
  if (lane < 8)
    return [...get(INPUT), ...loadBoth(INPUT, lane * 8), ...simd(0x57, 3, ...leb128(64 + lane * 8), 1)]
  if (lane === 8) return [...get(PADDING), 0xad, ...simd(0x12)]
  return loadBoth(ROUND, lane === 16 ? LAST_BIT : LAST_BIT + 8)
}

const hashPair = [
  ...[...int(0), ...set(ROUND)],
  ...times(25, (lane) => storeLane(STATE, lane, absorbed(lane))),
  ...repeatWhileBelow(ROUND, int(24 * 8), [...round(STATE, NEXT_STATE), ...round(NEXT_STATE, STATE)]),
  ...times(8, (i) => [...get(OUTPUT), ...loadLane(STATE, i % 4), ...simd(0x5b, 3, i * 8, i >> 2)]),
  ...advance(INPUT, 128),
  ...advance(OUTPUT, 64),
]

const body = [
  ...vector([
    [3, 0x7f],
    [16, 0x7b],
  ]),
  ...repeatWhileBelow(INPUT, get(END), hashPair),
  0x0b,
]
const section = (id: number, ...items: Code[]): Code => [id, ...sized(vector(items))]
const name = (text: string): Code => sized([...bytesOf(text)])

// @types/node leaves WebAssembly to the DOM's types.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object
  Instance: new (
    module: object,
  ) => { exports: { hash(end: number, padding: number): void; memory: { buffer: ArrayBuffer } } }
}

const instantiate = () =>
  new WebAssembly.Instance(
    new WebAssembly.Module(
      Uint8Array.from([
        ...[0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
        ...section(1, [0x60, 2, 0x7f, 0x7f, 0]),
        ...section(3, [0]),
        ...section(5, [0, 1]),
        ...section(7, [...name('hash'), 0, 0], [...name('memory'), 2, 0]),
        ...section(10, sized(body)),
      ]),
    ),
  ).exports

/** The same in JavaScript, many times slower. Short input has its padding in place, and ends before the last 1. */
function withoutWebAssembly(): ReturnType<typeof instantiate> {
  const bytes = new Uint8Array(1 << 16)
  const hash = (end: number, padding: number) => {
    for (let at = 0; at < end; at += 64)
      bytes.set(keccak_256(bytes.subarray(at, padding ? at + 64 : bytes.lastIndexOf(1, 63))), at / 2)
  }
  return { hash, memory: bytes }
}

function load(): ReturnType<typeof instantiate> {
  try {
    return instantiate()
  } catch {
    // V8 reserves 10 GB of addresses for a memory, which `ulimit -v` may forbid. An old processor has no SIMD.
    return withoutWebAssembly()
  }
}

const engine = load()

/** The blocks go at its start. */
export const memory = asBytes(new Uint8Array(engine.memory.buffer))

for (let step = 0, register = 1; step < 24 * 7; step++) {
  const bit = Math.floor(step / 7) * 64 + (1 << (step % 7)) - 1
  ;(memory[CONSTANTS + (bit >> 3)] as number) |= (register & 1) << (bit & 7)
  register = ((register << 1) ^ ((register >> 7) * 0x71)) & 255
}
memory[LAST_BIT + 7] = 0x80

/** Replaces the first `count` blocks of `memory` with their hashes, packed from the start. */
export const hashBlocks = (count: number): void => engine.hash(count * 64, 1)

/** Replaces the first `length` bytes of `memory`, which must be under 64, with their hash. */
export function hashShort(length: number): void {
  memory.fill(0, length, 64)[length] = 1
  engine.hash(64, 0)
}
