import { refuse } from '@x/core/internal'
import { createStage, type Failure, type Operator, type Output } from '../pipeline/stage.ts'
import { prepareDecoder, type Chunk, type SplitOptions } from './decoder.ts'
import { TextBuffer } from './text-buffer.ts'

interface Splitter {
  push(chunk: Chunk): void
  flush(failure?: Failure): void
}

/** Checks the arguments, and returns a function that makes a splitter for each source. */
function prepareSplitter(
  separator: string | undefined,
  options: SplitOptions = {},
): (output: Pick<Output<string>, 'emit'>) => Splitter {
  const [maxLength, createDecoder] = prepareDecoder(options)
  if (separator !== undefined && (typeof separator !== 'string' || !separator)) {
    refuse('separator', 'a non-empty string', separator, separator === '' ? RangeError : TypeError)
  }

  return ({ emit }) => {
    /** The start of the current piece. It is never scanned again, which keeps the time linear. */
    const unfinished = new TextBuffer()
    /** What follows `unfinished` and may turn out to begin a separator. */
    let tail = ''
    let pieceNumber = 1

    function append(text: string): void {
      unfinished.append(text)
      if (unfinished.length > maxLength) {
        refuse('the length of a piece', `at most maxLength (${maxLength})`, unfinished.length)
      }
    }

    function endPiece(end: string): void {
      append(end)
      emit(unfinished.take())
      pieceNumber++
    }

    const describePosition = (): string => `${separator ? 'piece' : 'line'} ${pieceNumber}`
    const push = createDecoder(describePosition, (fresh) => {
      const text = tail + fresh
      const pieces = text.split(separator ?? (text.includes('\r') ? /\r?\n/ : '\n'))
      const rest = pieces.pop() as string
      for (const piece of pieces) endPiece(piece)
      tail = (separator ?? '\r\n').slice(0, -1)
      while (!rest.endsWith(tail)) tail = tail.slice(0, -1)
      append(rest.slice(0, rest.length - tail.length))
    })

    function flush(failure?: Failure): void {
      // Half a character is no fault of the encoding if the source was cut off.
      if (!failure) push('')
      if (unfinished.length || tail) endPiece(tail)
    }

    return { push, flush }
  }
}

/**
 * Cuts text or bytes at each `separator`, or else into lines at `\n` and `\r\n`. A separator at the
 * very end is not followed by an empty piece. If the source fails, the unfinished piece is emitted
 * before the error: use `lines` to have it dropped.
 *
 * @example
 * pipe(['a;b', 'c;d'], split(';')) // 'a', 'bc', 'd'
 *
 * @throws A `RangeError` if `separator` is empty, or `encoding` is unknown.
 */
export function split(separator?: string, options?: SplitOptions): Operator<Chunk, string> {
  const createSplitter = prepareSplitter(separator, options)
  return (source) => createStage(source, createSplitter)
}

/**
 * As `split`, but with one array for all the pieces that a chunk completes, which is faster.
 *
 * @example
 * pipe(['a;b;c', 'd;'], splitBatches(';')) // ['a', 'b'], ['cd']
 *
 * @throws A `RangeError` if `separator` is empty, or `encoding` is unknown.
 */
export function splitBatches(
  separator?: string,
  options?: SplitOptions,
): Operator<Chunk, string[]> {
  const createSplitter = prepareSplitter(separator, options)
  return (source) =>
    createStage(source, ({ emit }) => {
      let batch: string[] = []
      const splitter = createSplitter({ emit: (piece) => batch.push(piece) })

      function emitAfter(work: () => void): void {
        try {
          work()
        } finally {
          if (batch.length) emit(batch)
          batch = []
        }
      }

      return {
        push: (chunk) => emitAfter(() => splitter.push(chunk)),
        flush: (failure) => emitAfter(() => splitter.flush(failure)),
      }
    })
}
