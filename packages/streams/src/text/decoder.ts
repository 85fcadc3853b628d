// The readers in this folder turn chunks of text or bytes into pieces, in layers:
//
//     decoder.ts ─┬─ split.ts
//                 └─ lines.ts ─┬─ json-lines.ts
//                              └─ server-sent-events.ts
//
// Each layer calls the next synchronously, so a reader is one stage however many layers it has.
// Every layer gives the same result wherever chunks break, errors included. Text that is not yet
// complete waits in a `TextBuffer`, whose memory is in proportion to its length.

import { checkCount, checkObject, describeValue, markedEncoding, refuse } from '@x/core/internal'

/** Options of `split` and `splitBatches`, which the other readers take too. */
export interface SplitOptions {
  /**
   * The encoding of bytes that have no byte-order mark: any label that `TextDecoder` knows.
   * @default 'utf-8'
   */
  encoding?: string | undefined
  /**
   * Whether invalid bytes are a `TypeError`. If not, they become U+FFFD.
   * @default true
   */
  fatal?: boolean | undefined
  /**
   * A piece with more characters than this is a `RangeError`, as soon as the limit is passed.
   * @default 67_108_864
   */
  maxLength?: number | undefined
}

/** A part of a text, as a stream delivers it. */
export type Chunk = string | Uint8Array | ArrayBuffer

/** Takes chunks, and then `''` for the end. */
type Decoder = (chunk: Chunk) => void

/** Makes the decoder for one source. */
export type CreateDecoder = (
  describePosition: () => string,
  write: (text: string) => void,
) => Decoder

/** Bounds the bytes that have to be gone through one by one after an error. */
const BLOCK_SIZE = 65_536

/**
 * Takes bytes, and then nothing for the end. Before it throws for invalid bytes it writes all the
 * text that precedes them, so the outcome is the same wherever blocks break.
 */
function createBlockDecoder(
  encoding: string | undefined,
  fatal: boolean,
  describePosition: () => string,
  write: (text: string) => void,
): (block?: Uint8Array) => void {
  const create = (): TextDecoder => new TextDecoder(encoding, { fatal, ignoreBOM: true })
  const leader = create()
  /** A decoder loses its state when it throws, so this one stays a block behind to find the place. */
  const follower = create()
  /** In Node, one that has never streamed is much faster on ASCII, and slower on other text. */
  const stateless = create()
  let wasAscii = true
  let endedCleanly = true

  return (block) => {
    // Only UTF-8 may be decoded without streaming: Node 20 would read windows-1252 as ISO 8859-1.
    // UTF-8 has no state after an ASCII byte, so a decoder may skip from one such place to the next.
    const endsCleanly = leader.encoding === 'utf-8' && (block?.at(-1) as number) < 0x80
    const standsAlone = endedCleanly && endsCleanly
    let text = ''
    try {
      text =
        standsAlone && wasAscii
          ? stateless.decode(block)
          : leader.decode(block, { stream: !!block })
    } catch {
      try {
        for (const byte of block ?? [])
          text += follower.decode(new Uint8Array([byte]), { stream: true })
      } catch {
        // It has reached the invalid bytes.
      }
      write(text)
      throw new TypeError(
        `The bytes are not valid ${leader.encoding} in ${describePosition()}: set the encoding option`,
      )
    }
    if (fatal && !standsAlone) follower.decode(block, { stream: !!block })
    endedCleanly = endsCleanly
    wasAscii = text.length === block?.length
    write(text)
  }
}

/**
 * Checks the options of a reader. Returns its `maxLength`, and a function that makes a decoder for
 * each source. A decoder gives `write` the text without a leading byte-order mark, which overrules
 * `encoding`. `describePosition` tells an error how far the text has come, as in "line 3".
 */
export function prepareDecoder(options: SplitOptions): [maxLength: number, create: CreateDecoder] {
  checkObject('options', options)
  const { encoding, fatal = true, maxLength = 2 ** 26 } = options
  checkCount('maxLength', maxLength)
  try {
    // Strings need no `TextDecoder`, so a platform without one can still read them.
    if (encoding !== undefined) new TextDecoder(encoding)
  } catch {
    refuse('encoding', 'known to TextDecoder', encoding, RangeError)
  }

  const createDecoder: CreateDecoder = (describePosition, write) => {
    /** The first bytes, while they are too few to tell whether they are a byte-order mark. */
    let head: Uint8Array | undefined
    let decodeBlock: ((block?: Uint8Array) => void) | undefined
    let isAtStart = true

    function writeText(text: string): void {
      write(isAtStart ? text.replace(/^\uFEFF/, '') : text)
      isAtStart &&= !text
    }

    function decodeBytes(bytes: Uint8Array): void {
      // No `TextDecoder` knows UTF-32, so naming it has it refused instead of read as UTF-16.
      decodeBlock ??= createBlockDecoder(
        /^(255,254,0,0|0,0,254,255)/.test(bytes.subarray(0, 4).join())
          ? 'utf-32'
          : (markedEncoding(bytes) ?? encoding),
        fatal,
        describePosition,
        writeText,
      )
      head = undefined
      for (let start = 0; start < bytes.length; start += BLOCK_SIZE) {
        decodeBlock(bytes.subarray(start, start + BLOCK_SIZE))
      }
    }

    return (chunk) => {
      if (typeof chunk === 'string') {
        if (head) decodeBytes(head)
        decodeBlock?.()
        writeText(chunk)
        return
      }
      // By the tag, since other realms have classes of their own.
      const tag = describeValue(chunk)
      let bytes = chunk as Uint8Array
      if (tag === '[object ArrayBuffer]') bytes = new Uint8Array(chunk)
      else if (tag !== '[object Uint8Array]')
        refuse('chunk', 'a string or a Uint8Array', chunk, TypeError)
      if (head?.length) bytes = new Uint8Array([...head, ...bytes])
      // Every mark begins with 00 or a byte from EF up. Other text must not wait for a fourth byte.
      if (decodeBlock || bytes.length > 3 || (bytes[0] && bytes[0] < 0xef)) decodeBytes(bytes)
      else head = new Uint8Array(bytes)
    }
  }
  return [maxLength, createDecoder]
}
