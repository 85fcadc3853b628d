import { Controller } from '@x/listenables'
import { debounced } from '@x/telescope'
import { watchable } from '@x/watchable'

/** How things that were sent have ended. */
export class Notices extends Controller {
  /** Good news goes by itself. */
  readonly confirmation = watchable('')
  /** Bad news stays until it is dismissed. */
  readonly warning = watchable('')
  readonly #later = this.scope.add(debounced(this.confirmation, 4000))

  confirm(text: string): void {
    this.confirmation.value = text
    this.#later.emit('')
  }

  warn(text: string): void {
    this.warning.value = text
  }

  dismissWarning(): void {
    this.warning.value = ''
  }
}
