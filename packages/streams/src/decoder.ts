import { markedEncoding, refuse } from '@x/core/internal'

/** Takes chunks, and then `''` for the end. */
export type Decoder = (chunk: string | Uint8Array) => void

// Also the only mode in which Node 20 reads windows-1252 rightly: outside it, as ISO 8859-1.
const STREAM = { stream: true }

/** Bounds the bytes that have to be gone through one by one after an error. */
const BLOCK_SIZE = 65_536

const startsCharacter = (byte: number): boolean => byte >> 6 !== 0b10

/**
 * Turns chunks into text for `write`, byte-order mark included. Before it throws for invalid bytes
 * it writes all the text that precedes them, so the outcome is the same wherever chunks break.
 */
export function createDecoder(
  encoding: string,
  fatal: boolean,
  write: (text: string) => void,
): Decoder {
  /** The first bytes, while they are too few to tell whether they are a byte-order mark. */
  let head: Iterable<number> | undefined
  let decoder: TextDecoder | undefined
  /** A decoder loses its state when it throws, so this one keeps the state of a block earlier. */
  let follower: TextDecoder

  function decodeBlock(leader: TextDecoder, block?: Uint8Array): void {
    let text = ''
    try {
      text = leader.decode(block, block && STREAM)
    } catch {
      try {
        for (const byte of block ?? []) text += follower.decode(Uint8Array.of(byte), STREAM)
      } catch {
        // It has reached the invalid bytes.
      }
      write(text)
      throw new TypeError(`The bytes are not valid ${leader.encoding}: set the encoding option`)
    }
    if (block && leader.encoding === 'utf-8') {
      // Whole characters leave no state, so the follower can skip all but the edges.
      follower.decode(block.subarray(0, block.findIndex(startsCharacter)), STREAM)
      block = block.subarray(block.findLastIndex(startsCharacter))
    }
    follower.decode(block, block && STREAM)
    write(text)
  }

  function decodeBytes(bytes: Uint8Array): void {
    if (!decoder) {
      const create = (): TextDecoder =>
        new TextDecoder(markedEncoding(bytes) ?? encoding, { fatal, ignoreBOM: true })
      decoder = create()
      follower = create()
    }
    head = undefined
    for (let start = 0; start < bytes.length; start += BLOCK_SIZE) {
      decodeBlock(decoder, bytes.subarray(start, start + BLOCK_SIZE))
    }
  }

  return (chunk) => {
    if (typeof chunk === 'string') {
      if (head) decodeBytes(Uint8Array.from(head))
      if (decoder) decodeBlock(decoder)
      write(chunk)
    } else if (ArrayBuffer.isView(chunk)) {
      const bytes = head ? Uint8Array.from([...head, ...chunk]) : chunk
      // Every mark begins with a byte from EF up. Other text must not wait for a third byte.
      if (decoder || bytes.length > 2 || (bytes[0] as number) < 0xef) decodeBytes(bytes)
      else head = [...bytes]
    } else refuse('chunk', 'a string or a Uint8Array', chunk, TypeError)
  }
}
