import { Scope } from '@x/core'
import { callEach, isPageHidden, onVisibilityChange } from '@x/core/internal'
import { ChangeNotifier, registrationsOf } from './change-notifier.ts'

/** Marks a controller as registered, though not yet started. */
export let holdController: (controller: Controller) => void
/** Runs `onInit`, if the controller is waiting for that. */
export let startController: (controller: Controller) => void

/** A notifier with a life cycle, which begins when it is registered in `Services`. */
export class Controller extends ChangeNotifier {
  /** Owns what the controller subscribes to or starts, and is disposed with it. */
  protected readonly scope: Scope = new Scope()
  #stage: 'new' | 'held' | 'started' | 'disposed' = 'new'
  #paused = false

  static {
    holdController = (controller) => {
      registrationsOf(controller).checkLive()
      if (controller.#stage === 'new') controller.#stage = 'held'
    }
    startController = (controller) => controller.#start()
  }

  /** Runs `onDispose`, disposes the scope and removes all listeners, even if one of them throws. */
  override dispose(): void {
    const stage = this.#stage
    if (stage === 'disposed') return
    this.#stage = 'disposed'
    const steps = [() => this.scope.dispose(), () => super.dispose()]
    // One that was still waiting for `onInit`, in a render that was thrown away, has nothing to undo.
    if (stage !== 'held') steps.unshift(() => this.onDispose())
    callEach(steps, (step) => step())
  }

  /** Runs once, at registration, when the subclass's fields exist. */
  protected onInit(): void {}

  /** Runs when the page is hidden, and right after `onInit` if it is hidden then. */
  protected onPause(): void {}

  /** Runs when the page is shown again. */
  protected onResume(): void {}

  /** Runs once, on disposal, while the controller can still notify. */
  protected onDispose(): void {}

  #start(): void {
    if (this.#stage !== 'held') return
    this.#stage = 'started'
    this.scope.add(onVisibilityChange((hidden) => this.#follow(hidden)))
    this.onInit()
    this.#follow(isPageHidden())
  }

  #follow(hidden: boolean): void {
    if (hidden === this.#paused || this.#stage !== 'started') return
    this.#paused = hidden
    if (hidden) this.onPause()
    else this.onResume()
  }
}
