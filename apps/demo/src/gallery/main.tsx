import { mount } from '../shared/mount.tsx'
import { Gallery } from './gallery.tsx'
import './gallery.css'
import './examples.css'

mount(<Gallery />)
