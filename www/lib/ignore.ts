/** For `catch`, where a failure needs no answer. */
export const ignore = (): undefined => undefined;
