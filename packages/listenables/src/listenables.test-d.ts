import {
  ChangeNotifier,
  Controller,
  listenables,
  PropertyChangeNotifier,
  Services,
} from '@x/listenables'
import { expectTypeOf, test } from 'vitest'

test('properties are typed', () => {
  const user = new PropertyChangeNotifier<'name' | 'age'>()
  user.addListener((property) => expectTypeOf(property).toEqualTypeOf<'name' | 'age' | undefined>())
  expectTypeOf(user).toExtend<ChangeNotifier>()
  // @ts-expect-error There is no such property.
  user.addListener(() => {}, ['height'])
  // @ts-expect-error Nor can it be notified.
  user.notifyListeners('height')
})

test('a group has its members and methods, and so has this', () => {
  interface Store {
    value: string
    watch(listener: (value: string, previous: string) => void): () => void
  }
  interface Fields {
    text: Store
    input?: HTMLInputElement
  }
  const form = listenables({} as Fields, {
    get length(): number {
      return this.text.value.length
    },
    clear() {
      expectTypeOf(this.input).toEqualTypeOf<HTMLInputElement | undefined>()
      expectTypeOf(this.length).toEqualTypeOf<number>()
      this.notifyListeners('text')
      // @ts-expect-error There is no such member.
      this.other
    },
  })
  form.addListener((name) => expectTypeOf(name).toEqualTypeOf<'text' | 'input' | undefined>())
  expectTypeOf(listenables({ form }).form.clear).toEqualTypeOf<() => void>()
  // @ts-expect-error The group would go on listening to the old member.
  form.text = {} as Store
  // @ts-expect-error A number cannot be listened to.
  listenables({ age: 3 })
})

test('find gives the type that it is asked for, abstract or not', () => {
  abstract class Api {
    constructor(readonly url: string) {}
  }
  expectTypeOf(new Services().find(Api)).toEqualTypeOf<Api>()
  // @ts-expect-error The hooks are for subclasses.
  new Services().register(new Controller()).onInit()
})
