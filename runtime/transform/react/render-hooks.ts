/**
 * The statement in `renderWithHooks` that calls a component's function, in an unminified development build of React 19
 * or 18. A bundler may have added a suffix to its names.
 */
export const COMPONENT_CALL: RegExp =
  /\bvar children[$\d]* = (?:callComponentInDEV[$\d]*\(Component[$\d]*, |Component[$\d]*\()props[$\d]*, secondArg\);/;

/**
 * Returns the code to insert before and after the statements of a render.
 *
 * @param enter An expression for the runtime's `enterRender` or `enterComponent`.
 * @param variable An unused name, for its result.
 */
export function formatRenderHooks(
  enter: string,
  runtime: string,
  variable: string,
): [before: string, after: string] {
  return [`var ${variable}=${enter}();try{`, `}finally{${variable}&&${runtime}.exitRender(${variable})}`];
}
