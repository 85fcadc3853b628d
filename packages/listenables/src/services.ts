import { DisposedError } from '@x/core'
import { callEach, checkFunction, checkObject, refuse } from '@x/core/internal'
import { Controller, holdController, startController } from './controller.ts'

type Class<T> = abstract new (...parameters: never) => T

/** Registers `instance` so that it can be found, but leaves a controller to `startServices`. */
export let holdService: (services: Services, instance: object) => void
/** Starts the controllers that are held and not yet started, in order. */
export let startServices: (services: Services) => void

/** Owns instances, which are looked up by their class: here first, and then in the parents. */
export class Services implements Disposable {
  /** The topmost parent, or this one. What is registered there outlives every child. */
  readonly root: Services
  readonly #parent: Services | undefined
  /** In the order of registration. */
  readonly #instances = new Set<object>()
  #disposed = false

  static {
    holdService = (services, instance) => services.#hold(instance)
    startServices = (services) => callEach(services.#instances, (each) => services.#start(each))
  }

  /** @param parent Is asked for what is missing here. Neither disposes the other. */
  constructor(parent?: Services) {
    if (parent !== undefined && !(parent instanceof Services)) {
      refuse('parent', 'a Services', parent, TypeError)
    }
    this.#parent = parent
    this.root = parent?.root ?? this
  }

  /** Takes over `instance` and returns it. A controller is started, or disposed if that throws. */
  register<T extends object>(instance: T): T {
    this.#hold(instance)
    this.#start(instance)
    return instance
  }

  /**
   * The nearest instance of `type`. Among several in one place, the class itself goes before its
   * subclasses, and then the newest first. Throws if there is none.
   */
  find<T>(type: Class<T>): T {
    const found = this.#locate(type)
    if (!found) throw new Error(`No ${type.name || 'instance of that class'} is registered`)
    return found.instance as T
  }

  /** Whether `find` would find one. */
  has(type: Class<unknown>): boolean {
    return this.#locate(type) !== undefined
  }

  /** Removes and disposes the instance that `find` would give. Returns whether there was one. */
  destroy(type: Class<unknown>): boolean {
    const found = this.#locate(type)
    if (found) found.owner.#release(found.instance)
    return found !== undefined
  }

  /** Disposes what it holds, the newest first, and then throws whatever they threw. */
  dispose(): void {
    if (this.#disposed) return
    this.#disposed = true
    // They leave one by one, so that each can still find those that it was built on.
    callEach([...this.#instances].reverse(), (instance) => this.#release(instance))
  }

  [Symbol.dispose](): void {
    this.dispose()
  }

  #hold(instance: unknown): void {
    if (this.#disposed) throw new DisposedError('The services are disposed')
    checkObject('instance', instance)
    if (instance instanceof Controller) holdController(instance)
    this.#instances.add(instance)
  }

  #start(instance: object): void {
    try {
      if (instance instanceof Controller) startController(instance)
    } catch (error) {
      const rethrow = (): never => {
        throw error
      }
      callEach([rethrow, () => this.#release(instance)], (step) => step())
    }
  }

  #release(instance: Partial<Disposable & { dispose: unknown }>): void {
    if (!this.#instances.delete(instance)) return
    const dispose = instance[Symbol.dispose] ?? instance.dispose
    if (typeof dispose === 'function') dispose.call(instance)
  }

  #locate(type: Class<unknown>): { owner: Services; instance: object } | undefined {
    checkFunction('type', type)
    const matches = [...this.#instances].filter((instance) => instance instanceof type)
    const instance = matches.findLast((match) => match.constructor === type) ?? matches.at(-1)
    if (instance) return { owner: this, instance }
    return this.#parent && this.#parent.#locate(type)
  }
}
