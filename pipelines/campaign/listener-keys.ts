/** Keys of the campaign file that only listeners read. They may change between a run and its resume. */
export const listenerKeys = {};
