import { Ephemeral } from '@x/ephemeral'
import { useState, type ReactNode } from 'react'

type Failure = 'unreadable' | 'insecure'

const advice: Record<Failure, string> = {
  unreadable: 'That is not an address.',
  insecure: 'The address must start with https.',
}

async function hostOf(text: string): Promise<Ephemeral<string, Failure>> {
  const parsed = await Ephemeral.tryCatch(() => new URL(text), {
    onCatch: (): Failure => 'unreadable',
  })
  return parsed
    .flatMap<URL>((url) =>
      url.protocol === 'https:' ? Ephemeral.success(url) : Ephemeral.error('insecure'),
    )
    .map((url) => url.host)
}

export default function TypedFailures(): ReactNode {
  const [host, setHost] = useState(Ephemeral.none<string, Failure>())
  return (
    <>
      <label>
        Web address
        <input onChange={(event) => void hostOf(event.target.value).then(setHost)} />
      </label>
      <output>
        {host.when({
          success: (name) => `The host is ${name}`,
          error: (failure) => <span className="error">{advice[failure]}</span>,
          otherwise: () => 'Try https://example.com/a',
        })}
      </output>
    </>
  )
}
