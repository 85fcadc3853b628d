import { createHash } from 'node:crypto'

/** Leaves room for a temporary file's suffix, and for the directory within Windows' 260 characters. */
const LONGEST_STEM = 120

/** Windows takes these for devices, whatever extension follows. */
const DEVICE = /^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)/

function escape(character: string): string {
  const code = character.charCodeAt(0)
  return code < 0x100
    ? `%${code.toString(16).padStart(2, '0')}`
    : `%u${code.toString(16).padStart(4, '0')}`
}

/**
 * The name of a key's file. It is lower-case ASCII, so that file systems which ignore case or
 * normalise accents still keep all keys apart.
 */
export function fileName(key: string): string {
  let stem = key.replace(/^\.|[^a-z0-9._-]/g, escape) || '%'
  if (DEVICE.test(stem)) stem = escape(stem) + stem.slice(1)
  if (stem.length > LONGEST_STEM) {
    stem = `${stem.slice(0, 50)}+${createHash('sha256').update(stem).digest('hex')}`
  }
  return `${stem}.json`
}
