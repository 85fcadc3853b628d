import { hasBody, withBody, type Chunk } from './body.ts'

/** For a response out of a cache: the headers that the server has just sent, which may be none. */
export const newHeaders = new WeakMap<Response, Headers>()

/** `withBody` for links, which must pass on what is known about a response. */
export function replaceBody(response: Response, body: ReadableStream): Response {
  const copy = withBody(response, body)
  const headers = newHeaders.get(response)
  if (headers) newHeaders.set(copy, headers)
  return copy
}

/**
 * Returns `response` with a body that is copied as its reader reads it, so nothing is held back.
 * When it has all been read, `onEnd` gets the bytes, or `undefined` if they came to more than
 * `limit`. It is not called for a body that fails or is cancelled.
 */
export function observeBody(
  response: Response,
  limit: number,
  onEnd: (chunks: Chunk[] | undefined, size: number) => void,
): Response {
  if (!hasBody(response)) {
    onEnd([], 0)
    return response
  }
  let chunks: Chunk[] | undefined = []
  let size = 0
  const observer = new TransformStream<Chunk, Chunk>({
    transform(chunk, output) {
      size += chunk.length
      if (size > limit) chunks = undefined
      // A copy, because the reader may change or transfer what it is given.
      chunks?.push(new Uint8Array(chunk))
      output.enqueue(chunk)
    },
    flush: () => onEnd(chunks, size),
  })
  return replaceBody(response, response.body.pipeThrough(observer))
}
