import { markedEncoding } from '@x/core/internal'

/** The text of a file as an editor may have saved it. Throws rather than guess at any byte. */
export function decodeFile(bytes: Uint8Array, file: string): string {
  const [first, second, third, fourth] = bytes
  const marked = markedEncoding(bytes)
  if ((first === 0 && second === 0) || (marked !== 'utf-8' && third === 0 && fourth === 0)) {
    throw new TypeError(`${file} is UTF-32 or is not text. Save it as UTF-8.`)
  }
  // JSON starts with an ASCII character, so a zero beside it gives unmarked UTF-16 away.
  const encoding = marked ?? (first === 0 ? 'utf-16be' : second === 0 ? 'utf-16le' : 'utf-8')
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes)
  } catch (cause) {
    const problem = `${file} is not valid ${encoding.toUpperCase()} text${placeOfFault(bytes, encoding)}`
    throw new TypeError(`${problem}. Save it as UTF-8.`, { cause })
  }
}

function placeOfFault(bytes: Uint8Array, encoding: string): string {
  const [valid = ''] = new TextDecoder(encoding).decode(bytes).split('\ufffd', 1)
  return ` at line ${valid.split('\n').length}`
}

/** The bytes from which `decodeFile` gives `text` again. */
export function encodeFile(text: string): Uint8Array {
  if (/\p{Surrogate}/u.test(text)) {
    throw new TypeError('text must not hold half of a surrogate pair, which UTF-8 cannot store')
  }
  const looksLikeAnotherEncoding = text.startsWith('\ufeff') || text.slice(0, 4).includes('\0')
  return Buffer.from(looksLikeAnotherEncoding ? `\ufeff${text}` : text)
}
