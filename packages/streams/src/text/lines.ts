import { checkChoice } from '@x/core/internal'
import { createStage, type Failure, type Handler, type Operator } from '../pipeline/stage.ts'
import { ByteBuffer } from './byte-buffer.ts'
import { prepareDecoder, type Chunk, type CreateDecoder, type SplitOptions } from './decoder.ts'
import { TextBuffer } from './text-buffer.ts'

/** From this many characters on, the tiny chunks of a line are collected before they are decoded. */
const LONG_LINE = 4096

const LINE_END = /\r\n?|\n/

/** Options of `lines` and `serverSentEvents`. */
export interface LinesOptions extends SplitOptions {
  /**
   * What becomes of a line, or an event, that is longer than `maxLength`: a `RangeError`, or it is
   * passed over without being kept in memory.
   * @default 'error'
   */
  overlong?: 'error' | 'skip' | undefined
}

/** `LinesOptions` with the defaults filled in. */
export interface LineSettings {
  readonly createDecoder: CreateDecoder
  readonly maxLength: number
  readonly skipsOverlong: boolean
}

/** Receives what a line reader finds. Lines are numbered from 1, skipped ones included. */
interface LineListener {
  line(text: string, number: number): void
  /** A line is being passed over for its length. */
  skip?(firstCharacter: string): void
}

/** Checks the options of a reader of lines, and fills in their defaults. */
export function resolveLineOptions(options: LinesOptions): LineSettings {
  const [maxLength, createDecoder] = prepareDecoder(options)
  const { overlong = 'error' } = options
  checkChoice('overlong', overlong, ['error', 'skip'])
  return { createDecoder, maxLength, skipsOverlong: overlong === 'skip' }
}

/** The error for a line or an event that has passed `maxLength`. */
export function overlongError(subject: string, { maxLength }: LineSettings): RangeError {
  return new RangeError(
    `${subject} is longer than maxLength (${maxLength}): raise it, or set overlong to 'skip'`,
  )
}

/** Makes the handler of a stage that cuts chunks into lines for `listener`. */
export function createLineReader(settings: LineSettings, listener: LineListener): Handler<Chunk> {
  const { createDecoder, maxLength, skipsOverlong } = settings
  const unfinished = new TextBuffer()
  /** Kept apart, since reading it from the collected text would copy all of that. */
  let firstCharacter = ''
  /** Bytes that follow `unfinished`. Only a long line has any. */
  let undecoded: ByteBuffer | undefined
  let number = 1
  let isSkipping = false
  /** A CR ends its line at once, so an LF that starts the next chunk must not end another. */
  let isAfterReturn = false

  /** Whether the current line is still wanted with `text` added. */
  function admits(text: string): boolean {
    if (isSkipping) return false
    if (unfinished.length + text.length <= maxLength) return true
    if (!skipsOverlong) throw overlongError(`The text on line ${number}`, settings)
    listener.skip?.(unfinished.length ? firstCharacter : text.charAt(0))
    unfinished.take()
    isSkipping = true
    return false
  }

  function endLine(end: string): void {
    if (admits(end)) listener.line(unfinished.take() + end, number)
    isSkipping = false
    number++
  }

  function continueLine(text: string): void {
    if (!admits(text)) return
    if (!unfinished.length) firstCharacter = text.charAt(0)
    unfinished.append(text)
  }

  const describePosition = (): string => `line ${number}`
  const decode = createDecoder(describePosition, (fresh) => {
    if (!fresh) return
    if (!LINE_END.test(fresh)) {
      isAfterReturn = false
      continueLine(fresh)
      return
    }
    const text = isAfterReturn && fresh.startsWith('\n') ? fresh.slice(1) : fresh
    isAfterReturn = fresh.endsWith('\r')
    const ends = text.split(text.includes('\r') ? LINE_END : '\n')
    const rest = ends.pop() as string
    for (const end of ends) endLine(end)
    continueLine(rest)
  })

  /** Keeps `chunk` for later if it can neither end a long line nor take it past `maxLength`. */
  function postpone(chunk: Chunk): boolean {
    // Bytes from another realm fail this test, and are only read more slowly.
    if (!(chunk instanceof Uint8Array) || (unfinished.length < LONG_LINE && !isSkipping))
      return false
    undecoded ??= new ByteBuffer()
    // One more, since a single byte may complete a character that counts as two.
    const longest = unfinished.length + undecoded.length + chunk.length + 1
    return (isSkipping || longest <= maxLength) && undecoded.tryAppend(chunk)
  }

  function push(chunk: Chunk): void {
    if (postpone(chunk)) return
    if (typeof chunk !== 'string' && typeof TextDecoder !== 'function') {
      throw new TypeError('This platform has no TextDecoder: add a polyfill, or read strings')
    }
    if (undecoded?.length) decode(undecoded.take())
    decode(chunk)
  }

  function flush(failure?: Failure): void {
    if (failure) return
    push('')
    if (unfinished.length) endLine('')
  }

  return { push, flush }
}

/**
 * Cuts text or bytes into lines, which end at LF, CRLF or a lone CR. If the source fails, the
 * unfinished line is dropped and the loop throws the source's error.
 *
 * @example
 * for await (const line of pipe(createReadStream('app.log'), lines())) console.log(line)
 *
 * @throws A `RangeError` if `encoding` is unknown, or another option is out of range. The loop
 * throws a `TypeError` for invalid bytes and a `RangeError` for an overlong line, naming the line.
 */
export function lines(options: LinesOptions = {}): Operator<Chunk, string> {
  const settings = resolveLineOptions(options)
  return (source) => createStage(source, ({ emit }) => createLineReader(settings, { line: emit }))
}
