import { useWatch, Watch } from '@x/react'
import { derive, watchable } from '@x/watchable'
import type { ReactNode } from 'react'

const email = watchable('')
const agreed = watchable(false)

const problem = derive(() => {
  if (!/^\S+@\S+$/.test(email.value)) return 'Enter an email address.'
  return agreed.value ? undefined : 'Accept the terms.'
})

export default function FormValidation(): ReactNode {
  const message = useWatch(problem)
  return (
    <>
      <label>
        Email
        {/* A keystroke renders this input. The rest renders only when the message changes. */}
        <Watch of={email}>
          {(text) => <input value={text} onChange={(event) => email.emit(event.target.value)} />}
        </Watch>
      </label>
      <label>
        <input
          type="checkbox"
          checked={useWatch(agreed)}
          onChange={(event) => agreed.emit(event.target.checked)}
        />
        I accept the terms
      </label>
      <output>{message ?? 'Ready to sign up.'}</output>
    </>
  )
}
