<View>
  <Style>
    .samewise-pair { display: grid; grid-template-columns: 1fr 1fr; gap: 1em; margin-bottom: 1em; }
    .samewise-item { padding: 1em; border: 1px solid #8886; border-radius: 6px; white-space: pre-wrap; }
  </Style>
  <Header value="$question"/>
  <View className="samewise-pair">
    <View className="samewise-item"><Text name="left" value="$text_left"/></View>
    <View className="samewise-item"><Text name="right" value="$text_right"/></View>
  </View>
  <Choices name="answer" toName="left" choice="single" showInline="true" required="true">
    <Choice value="Same" hotkey="1"/>
    <Choice value="Probably same" hotkey="2"/>
    <Choice value="Cannot tell" hotkey="3"/>
    <Choice value="Probably different" hotkey="4"/>
    <Choice value="Different" hotkey="5"/>
  </Choices>
</View>
