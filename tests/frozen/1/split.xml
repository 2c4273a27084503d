<?xml version="1.0"?>
<!-- split(F X) => pair(F, X), fix(y.F y) => F z and drop(F z) => z -->
<problem type="termination"><trs><rules>
<rule><lhs><funapp><name>split</name><arg><application><var>F</var><var>X</var></application></arg></funapp></lhs>
<rhs><funapp><name>pair</name><arg><var>F</var></arg><arg><var>X</var></arg></funapp></rhs></rule>
<rule><lhs><funapp><name>fix</name><arg><lambda><var>y</var><type><basic>o</basic></type><application><var>F</var><var>y</var></application></lambda></arg></funapp></lhs>
<rhs><application><var>F</var><funapp><name>z</name></funapp></application></rhs></rule>
<rule><lhs><funapp><name>drop</name><arg><application><var>F</var><funapp><name>z</name></funapp></application></arg></funapp></lhs>
<rhs><funapp><name>z</name></funapp></rhs></rule>
</rules><higherOrderSignature><variableTypeInfo>
<varDeclaration><var>X</var><type><basic>o</basic></type></varDeclaration>
<varDeclaration><var>F</var><type><arrow><type><basic>o</basic></type><type><basic>o</basic></type></arrow></type></varDeclaration>
</variableTypeInfo><functionSymbolTypeInfo>
<funcDeclaration><name>z</name><typeDeclaration><type><basic>o</basic></type></typeDeclaration></funcDeclaration>
<funcDeclaration><name>split</name><typeDeclaration><type><basic>o</basic></type><type><basic>o</basic></type></typeDeclaration></funcDeclaration>
<funcDeclaration><name>drop</name><typeDeclaration><type><basic>o</basic></type><type><basic>o</basic></type></typeDeclaration></funcDeclaration>
<funcDeclaration><name>fix</name><typeDeclaration><type><arrow><type><basic>o</basic></type><type><basic>o</basic></type></arrow></type><type><basic>o</basic></type></typeDeclaration></funcDeclaration>
<funcDeclaration><name>pair</name><typeDeclaration><type><arrow><type><basic>o</basic></type><type><basic>o</basic></type></arrow></type><type><basic>o</basic></type><type><basic>o</basic></type></typeDeclaration></funcDeclaration>
</functionSymbolTypeInfo></higherOrderSignature></trs><strategy>FULL</strategy></problem>
