import { type Code, JavaScriptCompiler } from './internals.js'

export interface GeneratorOptions {
  helperNames: ReadonlySet<string>
  /** The helpers among `if`, `unless` and `each` whose blocks may be called directly. */
  direct: ReadonlySet<string>
}

/** The `this` that Handlebars gives to a helper. */
const SELF = '(depth0 != null ? depth0 : container.nullContext)'

/** Writes the code of a template with what is known at compile time worked in. */
export class FastGenerator extends JavaScriptCompiler {
  get #known(): GeneratorOptions {
    return this.options as unknown as GeneratorOptions
  }

  /**
   * The stock lookup guards functions, `constructor` and `__proto__`, and returns all else as it is.
   * So a plain read is the same wherever the name is harmless and the value is no function.
   */
  override nameLookup(parent: Code, name: string, type: string): Code {
    if (name in Object.prototype) return this.internalNameLookup(parent, name)
    const key = `[${this.quotedString(name)}]`
    if (type === 'helper') return this.#known.helperNames.has(name) ? `helpers${key}` : 'undefined'
    this.useRegister('value')
    return [
      '(typeof (value = ',
      parent,
      key,
      ') === "function" ? container.lookupProperty(',
      parent,
      ',',
      this.quotedString(name),
      ') : value)',
    ]
  }

  /** The runtime adds this by wrapping every helper, at every rendering. */
  override setupParams(helper: string, paramCount: number, params: Code[]): Record<string, Code> {
    return { ...super.setupParams(helper, paramCount, params), lookupProperty: 'container.lookupProperty' }
  }

  override invokePartial(_isDynamic: boolean, name: string): void {
    const params: Code[] = []
    const { hash } = this.setupParams(name, 1, params)
    const context =
      hash === 'undefined' ? params[0] : ['container.withArguments(', params[0], ', ', hash, ')']
    this.push([`partials[${this.quotedString(String(name))}](`, context, ', data)'])
  }

  override invokeKnownHelper(paramCount: number, name: string): void {
    // The stack ends in the argument, the block, its `else` and the hash.
    const [block, otherwise, hash] = this.inlineStack
      .slice(-3)
      .map((item) => (item as { value?: unknown }).value)
    const [first, second] = [block, otherwise].map(
      (code) => /^container\.program\((\d+)/.exec(String(code))?.[1],
    )
    if (!this.#known.direct.has(name) || paramCount !== 1 || hash !== '{}' || first === undefined) {
      return super.invokeKnownHelper(paramCount, name)
    }
    const call = (index: string | undefined) =>
      index ? `container.blocks[${index}](container, ${SELF}, helpers, partials, data)` : '""'
    const [self, subject, options] = this.setupHelper(1, name).callParams
    this.useRegister('subject')
    if (name === 'each') {
      this.push([
        '(Array.isArray(subject = ',
        subject,
        `) ? (subject.length > 0 ? container.eachItem(subject, container.blocks[${first}], data) : ${call(second)})`,
        ' : helpers.each.call(',
        self,
        ', subject, ',
        options,
        '))',
      ])
    } else {
      const [yes, no] = name === 'if' ? [first, second] : [second, first]
      this.push(['(container.isTrue(', subject, `, ${SELF}) ? ${call(yes)} : ${call(no)})`])
    }
  }
}

// Handlebars makes the generators of nested blocks from this.
FastGenerator.prototype.compiler = FastGenerator
