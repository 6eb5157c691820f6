// The build replaces this file by a copy of Comlink, since a page without a bundler cannot import a
// package by name. The copy also keeps our transfer handlers apart from those of the user's Comlink.

export { type Endpoint, expose, type Remote, transferHandlers, wrap } from "comlink";
